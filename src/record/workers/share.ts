import { Replay, type Input } from '../../proxy/index.js';
import type { Job } from '../../system/job.js';
import type { Rate } from '../../system/rate.js';
import { footageOf, type Footage } from '../footage.js';
import { openStage, proxyFor, withFixedDate, type Preparation } from '../open-stage.js';
import type { Request } from '../request.js';
import { hasInput, roomHere, workerCount } from './count.js';
import { crewFootage, NeedsOneWorker, type StageOpener } from './crew.js';

/** Takes footage to its end. It ends `browsers` once it has the last shot, and leaves what it makes to `job`. */
export type Consumer<Result> = (footage: Footage, browsers: Job, job: Job) => Promise<Result>;

/** Shoots a request with as many browsers as suit it. If they cannot share it, one starts it again. */
export async function withWorkers<Result>(
  preparation: Preparation,
  request: Request,
  rate: Rate,
  job: Job,
  consume: Consumer<Result>,
): Promise<Result> {
  const { input, programs } = preparation;
  const count = workerCount(request, { ...roomHere(), ...('grid' in programs && programs) });
  const alone = async (open: StageOpener): Promise<Result> => {
    const browsers = job.part();
    return consume(footageOf(await open(browsers), request, rate), browsers, job);
  };
  if (count === 1) return alone((browsers) => openStage(preparation, request.settings, browsers));

  const replay = preparation.replay ?? new Replay();
  const open = openerFor(input, programs, request, replay, job);
  const shared = job.attempt();
  if (hasInput(request)) replay.onWrite = (what) => shared.fail(new NeedsOneWorker(`the page ${what}`));
  try {
    const browsers = shared.part();
    return await shared.guard(consume(crewFootage(open, request, rate, count, browsers), browsers, shared));
  } catch (error) {
    if (!(error instanceof NeedsOneWorker)) throw error;
    await shared.end();
    replay.onWrite = undefined;
    const notice = `Recording again with one worker, because ${error.message}.`;
    if (request.settings.workers === undefined) job.log(notice);
    else job.warn(notice);
    return alone(open);
  }
}

/** Each browser gets a proxy of its own, with the same date and the same answers as the others. */
function openerFor(
  input: Input,
  programs: Preparation['programs'],
  request: Request,
  replay: Replay,
  job: Job,
): StageOpener {
  const settings = withFixedDate(request.settings);
  return async (browser) => {
    // The proxy keeps the page's media, whose sound is mixed after the browser has gone.
    const proxy = await proxyFor(input, programs, settings, job, replay);
    return openStage({ input, proxy, programs }, settings, browser);
  };
}
