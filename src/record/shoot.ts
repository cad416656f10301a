import type { Image } from '../driver/index.js';
import type { Settings } from '../options/schema.js';
import { RecordingError } from '../system/errors.js';
import { frameCount, frameTime, type Rate } from '../system/rate.js';
import { cropBox } from './crop.js';
import { chooseSpan } from './length.js';
import { cropImage, oncePerImage } from './pictures.js';
import type { Request } from './request.js';
import { checkSelectors, runSetUp, type SetUpAction } from './set-up.js';
import type { Stage } from './stage.js';
import { Timeline } from './timeline.js';

export interface Shot {
  index: number;
  /** How many there will be at most. */
  total: number;
  /** Seconds into the output. */
  time: number;
  /** Page time in milliseconds. */
  pageTime: number;
  /** The same object as in the shot before, if the browser knows that nothing changed. */
  image: Image;
}

/** The frame loop. */
export async function* shoot(stage: Stage, { settings, setUp }: Request, rate: Rate): AsyncGenerator<Shot> {
  const { selector, until } = settings;
  await prepareStage(stage, settings, setUp);
  const { start, duration } = await chooseSpan(stage, settings);
  const timeline = new Timeline({ ...settings, rate, start });
  const total = frameCount(duration, rate);
  const origin = stage.time;
  let crop: ((image: Image) => Promise<Image>) | undefined;

  for (let index = 0; index < total; index++) {
    const doing = `on frame ${index}`;
    for (const { seconds, frame } of timeline.ticksUpTo(index)) {
      const hook = frame === undefined ? undefined : { index: frame, seconds };
      await stage.within(doing, () =>
        stage.refresh({ time: origin + seconds * 1000, frame: hook, shown: frame === index }),
      );
    }
    const whole = await stage.within(doing, () => stage.capture());
    checkSize(whole, stage, settings.scale);
    if (selector && !crop) {
      const box = await stage.within(doing, () => cropBox(stage, selector, whole));
      crop = oncePerImage((image) => cropImage(image, box));
    }
    yield {
      index,
      total,
      time: frameTime(index, rate),
      pageTime: stage.time,
      image: (await crop?.(whole)) ?? whole,
    };
    if (stage.watchedIsVisible) break;
  }

  if (until && !stage.watchedIsVisible)
    stage.job.warn(`--until "${until}" did not appear in ${duration} s. Raise --duration to wait longer.`);
  await warnOfUnusedOptions(stage);
}

async function prepareStage(
  stage: Stage,
  { hide, selector, until, refresh }: Settings,
  setUp: SetUpAction[],
): Promise<void> {
  await checkSelectors(stage, {
    '--wait-for': setUp.map((action) => ('waitFor' in action ? action.waitFor : undefined)),
    '--click': setUp.map((action) => ('click' in action ? action.click : undefined)),
    '--hide': hide,
    '--selector': [selector],
    '--until': [until],
  });
  await runSetUp(stage, setUp, refresh);
  if (selector) await stage.within(`scrolling to "${selector}"`, () => stage.call('locate', selector, true));
  stage.hidden = hide;
  stage.watched = until;
}

/** A browser that cannot draw a large picture may hand over a smaller one. */
function checkSize({ width, height }: Image, { viewport }: Stage, scale: number): void {
  if (Math.abs(width - viewport.width * scale) < 1 && Math.abs(height - viewport.height * scale) < 1) return;
  const wanted = `${viewport.width * scale}x${viewport.height * scale}`;
  throw new RecordingError(
    `The browser drew ${width}x${height} pixels instead of ${wanted}. Try another --size or --scale.`,
  );
}

async function warnOfUnusedOptions(stage: Stage): Promise<void> {
  for (const glob of stage.proxy.swaps.unusedGlobs())
    stage.job.warn(`--swap "${glob}" matched no request. --verbose lists the requests.`);
  for (const selector of await stage.within('after the last frame', () => stage.call('unmatchedHides'))) {
    stage.job.warn(`--hide "${selector}" matched nothing.`);
  }
}
