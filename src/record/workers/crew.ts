import { setTimeout as sleep } from 'node:timers/promises';
import { BrowserLostError, type Image } from '../../driver/index.js';
import { messageOf, RecordingError, type PagereelError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import type { Rate } from '../../system/rate.js';
import { abortError } from '../../system/waiting.js';
import type { Footage } from '../footage.js';
import { openImage } from '../pictures.js';
import type { Request } from '../request.js';
import type { Shot } from '../shoot.js';
import { TimeoutError, type Stage } from '../stage.js';
import { Ledger } from './ledger.js';
import { Worker, type Assignment } from './worker.js';

/** How often one worker may lose its browser. */
const MOST_LOSSES = 3;
/** A Grid takes a moment to notice that a node has gone. */
const PAUSE_AFTER_LOSS_MS = 1000;

/** The recording cannot be shared. The message says why. */
export class NeedsOneWorker extends RecordingError {}

/** Loads the input in a new browser, which stops when `job` ends. */
export type StageOpener = (job: Job) => Promise<Stage>;

/** Has `count` browsers share a recording. They stop when `job` ends. */
export async function* crewFootage(
  open: StageOpener,
  request: Request,
  rate: Rate,
  count: number,
  job: Job,
): Footage {
  const assignment: Assignment = { request, rate, count, ledger: new Ledger(2 * count) };
  const crew = { left: count };
  job.log(`Sharing the recording between ${count} workers`);
  for (let number = 1; number <= count; number++)
    keepWorking(open, assignment, crew, job).catch((error: PagereelError) => job.fail(error));

  let before: Shot | undefined;
  for await (const { join, shots, sounds } of assignment.ledger.parts()) {
    if (before && !(join && (await haveSamePixels(before.image, join.image))))
      throw new NeedsOneWorker(`two workers drew frame ${before.index} differently`);
    yield* shots;
    if (sounds) return sounds;
    before = shots.at(-1);
  }
  return [];
}

async function keepWorking(
  open: StageOpener,
  assignment: Assignment,
  crew: { left: number },
  job: Job,
): Promise<void> {
  const isOnGrid = assignment.request.settings.grid !== undefined;
  for (let losses = 0; ;) {
    const attempt = job.attempt();
    try {
      await attempt.guard(open(attempt).then((stage) => new Worker(stage, assignment).work()));
    } catch (thrown) {
      job.signal.throwIfAborted();
      const error = attempt.signal.aborted ? abortError(attempt.signal) : thrown;
      // A node that loses its power or its network just falls silent.
      const isLoss = error instanceof BrowserLostError || (isOnGrid && error instanceof TimeoutError);
      if (!isLoss || (++losses >= MOST_LOSSES && crew.left === 1)) throw error;
      job.log(`A worker was lost, and its part is tried again: ${messageOf(error)}`);
      // On a Grid, its slot may have gone with it. Another worker then takes its part.
      if (crew.left > 1 && (isOnGrid || losses >= MOST_LOSSES)) return void crew.left--;
      await job.guard(sleep(PAUSE_AFTER_LOSS_MS));
    } finally {
      await attempt.end();
    }
  }
}

async function haveSamePixels(one: Image, other: Image): Promise<boolean> {
  if (one.data.equals(other.data)) return true;
  if (one.format !== other.format || one.width !== other.width) return false;
  const pixelsOf = async (image: Image): Promise<Buffer> =>
    (await openImage(image)).ensureAlpha().raw().toBuffer();
  return (await pixelsOf(one)).equals(await pixelsOf(other));
}
