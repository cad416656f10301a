import type { ClockedPage } from '../clocked-page/index.js';
import { DEFAULT_SECONDS } from '../options/schema.js';
import { frameCount, frameTime } from '../system/rate.js';
import { hasSteps, type Request } from './request.js';

/** How long --until waits if no --duration is given. */
const DEFAULT_CAP_SECONDS = 60;

const WHY_UNKNOWN = {
  still: 'The SVG has no animation that starts by itself',
  scripted: 'A script animates the SVG, so its length is unknown',
  long: 'The SVG takes more than 60 s to end or to repeat',
};

/** `duration` in seconds of output, or Infinity if the steps set it, and `start` in seconds of page time. */
export async function chooseSpan(
  page: ClockedPage,
  request: Request,
  takesOneFrame: boolean,
): Promise<{ start: number; duration: number }> {
  const { duration, start, until, speed } = request.settings;
  const given = { start: start ?? 0, duration: duration ?? (until ? DEFAULT_CAP_SECONDS : DEFAULT_SECONDS) };
  if (takesOneFrame) return { ...given, duration: 0 };
  if (duration === undefined && hasSteps(request)) return { ...given, duration: Infinity };
  if (duration !== undefined || until || !page.isSvg) return given;

  const own = await page.ask("measuring the SVG's length", 'ownLength');
  if (own.kind !== 'known') {
    page.warn(
      'guessed-length',
      `${WHY_UNKNOWN[own.kind]}; recording ${DEFAULT_SECONDS} s. Set --duration to choose.`,
    );
    return given;
  }
  const left = own.ms / 1000 - given.start;
  const seconds = own.loops || left <= 0 ? own.ms / 1000 : left;
  const { fps } = request.settings;
  // The instant at a recording's end is in no frame, and here it is the finished picture.
  const isEndWanted = !own.loops && left > 0 && frameCount(seconds / speed, fps) !== request.baselineFrames;
  const lastFrame = isEndWanted ? frameTime(1, fps) : 0;
  return { start: start ?? own.start / 1000, duration: seconds / speed + lastFrame };
}
