import type { PageOpener } from '../../clocked-page/index.js';
import type { SoundClip } from '../../encode/index.js';
import type { Job } from '../../system/job.js';
import type { Rate } from '../../system/rate.js';
import type { FrameSink } from '../frame-loop.js';
import type { Request } from '../request.js';
import { hasInput, roomHere, workerCount } from './count.js';
import { captureWithPool, NeedsOneWorker } from './pool.js';

/** Gives a sink all frames, with browsers that stop when `job` ends. Resolves to what the page played. */
export type Capture = (sink: FrameSink, job: Job) => Promise<SoundClip[]>;

/** Has several browsers share a recording. Resolves to undefined if that does not suit it, or turns out not to work. */
export async function recordShared<Result>(
  opener: PageOpener,
  request: Request,
  rate: Rate,
  job: Job,
  encode: (capture: Capture, job: Job) => Promise<Result>,
): Promise<Result | undefined> {
  const count = workerCount(request, { ...roomHere(), ...('grid' in opener.programs && opener.programs) });
  if (count === 1) return undefined;

  const replay = opener.shareAnswers();
  const attempt = job.attempt();
  if (hasInput(request)) replay.onWrite = (what) => attempt.fail(new NeedsOneWorker(`the page ${what}`));
  try {
    const capture: Capture = (sink, browsers) =>
      captureWithPool(opener, { request, rate, count, sink }, browsers);
    return await attempt.guard(encode(capture, attempt));
  } catch (error) {
    if (!(error instanceof NeedsOneWorker)) throw error;
    await attempt.end();
    const notice = `Recording again with one worker, because ${error.message}.`;
    if (request.settings.workers === undefined) job.log(notice);
    else job.warn('single-worker', notice);
    return undefined;
  } finally {
    replay.onWrite = undefined;
  }
}
