import type { BrowserName } from '../options/running.js';
import { resolveInput, type Input, type Replay } from '../proxy/index.js';
import type { Job } from '../system/job.js';
import { openStage, prepare } from './open-stage.js';
import type { Request } from './request.js';
import { shoot, type Shot } from './shoot.js';
import type { Stage } from './stage.js';

export { Replay } from '../proxy/index.js';

/** One input, loaded in one browser. */
export interface Take {
  input: Input;
  browser: BrowserName;
  browserVersion: string | undefined;
  /** Stays at a shot's time until the next shot is asked for. */
  stage: Stage;
  shots: AsyncGenerator<Shot>;
}

/** Loads a request's input, to be shot at its own rate. Takes that share a `replay` get the same answers from sites. */
export async function openTake(request: Request, job: Job, replay?: Replay): Promise<Take> {
  // Its pictures are looked at, not only encoded.
  const settings = { ...request.settings, draft: false };
  if (settings.verify)
    job.warn('Nothing is verified, because verify applies only to recordings that are written to files.');
  const input = await resolveInput(request.input, settings.root);
  const preparation = await job.guard(prepare(input, settings, job, replay));
  const stage = await openStage(preparation, settings, job);
  const { browser, version } = preparation.programs;
  return { input, browser, browserVersion: version, stage, shots: shoot(stage, request, settings.fps) };
}
