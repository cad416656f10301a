import { setTimeout as sleep } from 'node:timers/promises';
import type { PageOptions } from '../../clocked-page/index.js';
import { Cropper } from '../../play/crop.js';
import { isLoss, MOST_LOSSES, PAUSE_AFTER_LOSS_MS } from '../../play/lost-browser.js';
import type { PageFrame } from '../../play/page-frames.js';
import type { Frames } from '../../play/playthrough.js';
import { messageOf, RecordingError, type PagereelError } from '../../system/errors.js';
import { haveSamePixels } from '../../system/images.js';
import type { Job } from '../../system/job.js';
import { abortError } from '../../system/waiting.js';
import type { Played } from '../played.js';
import type { Recording } from '../recording.js';
import { ChunkQueue } from './chunk-queue.js';
import { hasInput } from './count.js';
import { workThrough, type Pool } from './worker.js';

/** The recording cannot be shared. The message says why. */
export class NeedsOneWorker extends RecordingError {}

/** Has several browsers share a recording, and yields their frames in order. Their pages close when `job` ends. */
export function sharedFrames(recording: Recording, count: number, job: Job): Frames<Played> {
  const [{ crop }, frames] = [recording.request, framesInOrder(recording, count, job)];
  return crop ? new Cropper(crop, job, (frame) => recording.reportProgress(frame)).finish(frames) : frames;
}

async function* framesInOrder(recording: Recording, count: number, job: Job): Frames<Played> {
  const pool: Pool = { size: count, queue: new ChunkQueue(2 * count) };
  const onWrite = (what: string): void => job.fail(new NeedsOneWorker(`the page ${what}`));
  const options = { onWrite: hasInput(recording.request) ? onWrite : undefined };
  job.log(`Sharing the recording between ${count} workers`);
  for (let number = 1; number <= count; number++)
    keepWorking(recording, options, pool, job).catch((error: PagereelError) => job.fail(error));

  let last: PageFrame | undefined;
  for await (const { frameBefore, frames, played } of pool.queue.chunks()) {
    if (last && !(frameBefore && (await haveSamePixels(last.picture.image, frameBefore.picture.image))))
      throw new NeedsOneWorker(`two workers drew frame ${last.index} differently`);
    yield* frames;
    if (played) return played;
    last = frames.at(-1);
  }
  throw new NeedsOneWorker('no worker came to the end');
}

async function keepWorking(recording: Recording, options: PageOptions, pool: Pool, job: Job): Promise<void> {
  const isOnGrid = recording.request.settings.grid !== undefined;
  for (let losses = 0; ;) {
    const attempt = job.attempt();
    try {
      await attempt.guard(
        recording
          .play(attempt, { ...options, isShared: true })
          .then((each) => workThrough(each, pool, attempt.signal)),
      );
    } catch (thrown) {
      job.signal.throwIfAborted();
      const error = attempt.signal.aborted ? abortError(attempt.signal) : thrown;
      if (!isLoss(error, recording.request) || (++losses >= MOST_LOSSES && pool.size === 1)) throw error;
      job.log(`A worker was lost, and its chunk is tried again: ${messageOf(error)}`);
      // On a Grid, its slot may have gone with it. Another worker then takes its chunk.
      if (pool.size > 1 && (isOnGrid || losses >= MOST_LOSSES)) return void pool.size--;
      await job.guard(sleep(PAUSE_AFTER_LOSS_MS));
    } finally {
      await attempt.end();
    }
  }
}
