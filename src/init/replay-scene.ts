import type { BrowserName } from '../options/browsers.js';
import { Playthrough } from '../play/playthrough.js';
import type { Request } from '../play/request.js';
import type { Run } from '../play/run.js';
import { StepError } from '../play/step-failure.js';
import type { ReadStep } from '../play/steps/index.js';
import type { Repeat } from '../proxy/index.js';
import { readStep } from '../scene/read-steps.js';
import { messageOf } from '../system/errors.js';
import type { Playable } from './step-list.js';

/** How long a step may wait for its target, in page time alone, so that a slow machine changes nothing. */
const STEP_PAGE_SECONDS = 20;
export const SAMPLE_SECONDS = 0.5;

export interface Replayed {
  browser: BrowserName;
  /** By entry, the page's outline before it. */
  outlines: Map<number, string[]>;
  /** The outlines after the last step, `SAMPLE_SECONDS` apart. */
  ends: string[][];
  failure?: { entry: number; reason: string };
}

/** Plays steps without pictures. After the last, it takes outlines for as long as `wantsMore` says. */
export async function replayScene(
  run: Run,
  request: Request,
  steps: Playable[],
  keeper: Repeat,
  wantsMore: (ends: string[][]) => boolean,
): Promise<Replayed> {
  const opener = await run.openerFor(request);
  const page = await opener.open(run.job, { keeper });
  const playthrough = new Playthrough(page, { ...request, isLive: true, looks: undefined });
  playthrough.skipTo(Infinity);
  // No frame is wanted, so the first result is the step's last.
  const play = (step: ReadStep): Promise<unknown> =>
    playthrough.perform({ ...step, pageSeconds: STEP_PAGE_SECONDS }).next();
  const wait = (seconds: number): Promise<unknown> => play(readStep({ wait: seconds }, [], [])!);
  const outline = (): Promise<string[]> => page.ask('reading the page', 'outline');

  const replayed: Replayed = { browser: opener.programs.browser, outlines: new Map(), ends: [] };
  let entry = 0;
  try {
    for (const each of steps) {
      await wait(each.wait);
      replayed.outlines.set((entry = each.entry), await outline());
      await play(each.step);
    }
    do {
      // The user's pointer had left the page for the Finish button.
      if (replayed.ends.length === 1 && !page.hasTouch)
        await play(
          readStep(
            { move: { target: { x: page.viewport.width - 1, y: page.viewport.height - 1 }, duration: 0 } },
            [],
            [],
          )!,
        );
      await wait(SAMPLE_SECONDS);
      replayed.ends.push(await outline());
    } while (wantsMore(replayed.ends));
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    replayed.failure = { entry, reason: messageOf(error.cause) };
  }
  await page.close();
  return replayed;
}
