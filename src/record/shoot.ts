import type { Settings } from '../options/schema.js';
import { frameCount, frameTime, type Rate } from '../system/rate.js';
import { cameraFor, resizerFor } from './camera.js';
import { chooseSpan } from './length.js';
import type { Request } from './request.js';
import type { Picture } from './script.js';
import { runSetUp } from './set-up.js';
import type { Stage } from './stage.js';
import { Timeline } from './timeline.js';

/** Its image is the same object as in the shot before, if the browser knows that nothing changed. */
export interface Shot extends Picture {
  index: number;
  /** How many there are expected to be. */
  total: number;
  /** Seconds into the output. */
  time: number;
  /** Page time in milliseconds. */
  pageTime: number;
}

/** Which frames to picture. The page plays through the others. */
export type Wanted = (index: number) => boolean;

/** The frame loop. */
export async function* shoot(
  stage: Stage,
  request: Request,
  rate: Rate,
  wanted?: Wanted,
): AsyncGenerator<Shot> {
  const { settings, script, isRerun = false, beforeTick } = request;
  const look = cameraFor(stage, settings);
  const director = script?.direct(stage, { rate, look, isRerun });
  const dress = director ? (picture: Picture) => director.dress(picture) : resizerFor(settings);
  await runSetUp(stage, request, director);

  const stepsSetLength = script?.hasSteps && settings.duration === undefined;
  const { start, duration } = stepsSetLength
    ? { start: settings.start ?? 0, duration: Infinity }
    : await chooseSpan(stage, settings);
  const timeline = new Timeline({ ...settings, rate, start });
  const count = frameCount(duration, rate);
  const origin = stage.time;

  frames: for (let index = 0; index < count; index++) {
    const doing = `on frame ${index}`;
    const total = stepsSetLength ? Math.max(director!.expectedFrames, index + 1) : count;
    const isWanted = wanted?.(index) ?? true;
    for (const { seconds, frame } of timeline.ticksUpTo(index)) {
      const time = origin + seconds * 1000;
      await beforeTick?.();
      if (script?.hasSteps && frame !== undefined) {
        // Input comes after the tick's timers and before its animation frame callbacks, as in a browser.
        await stage.within(doing, () => stage.refresh({ time, timersOnly: true }));
        if (!(await director!.act()) && stepsSetLength && index > 0) break frames;
      }
      const hook = frame === undefined ? undefined : { index: frame, seconds };
      await stage.within(doing, () =>
        stage.refresh({ time, frame: hook, shown: frame === index && isWanted }),
      );
    }
    if (isWanted) {
      const picture = await dress(await stage.within(doing, look));
      yield { ...picture, index, total, time: frameTime(index, rate), pageTime: stage.time };
    }
    if (stage.watchedIsVisible) break;
  }
  await warnOfUnusedOptions(stage, settings);
}

async function warnOfUnusedOptions(stage: Stage, { until }: Settings): Promise<void> {
  if (until && !stage.watchedIsVisible)
    stage.job.warn(`--until "${until}" did not appear. Raise --duration to wait longer.`);
  for (const glob of stage.proxy.swaps.unusedGlobs())
    stage.job.warn(`--swap "${glob}" matched no request. --verbose lists the requests.`);
  for (const selector of await stage.within('after the last frame', () => stage.call('unmatchedHides'))) {
    stage.job.warn(`--hide "${selector}" matched nothing.`);
  }
}
