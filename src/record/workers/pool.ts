import { setTimeout as sleep } from 'node:timers/promises';
import { TimeoutError, type PageOpener } from '../../clocked-page/index.js';
import { BrowserLostError, type Image } from '../../driver/index.js';
import type { SoundClip } from '../../encode/index.js';
import { messageOf, RecordingError, type PagereelError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { abortError } from '../../system/waiting.js';
import type { CapturedFrame } from '../frame-loop.js';
import { openImage } from '../pictures.js';
import { ChunkQueue } from './chunk-queue.js';
import { Worker, type SharedRecording } from './worker.js';

/** How often one worker may lose its browser. */
const MOST_LOSSES = 3;
/** A Grid takes a moment to notice that a node has gone. */
const PAUSE_AFTER_LOSS_MS = 1000;

/** The recording cannot be shared. The message says why. */
export class NeedsOneWorker extends RecordingError {}

/** Has several browsers share a recording, and gives its sink their frames in order. They stop when `job` ends. */
export async function captureWithPool(
  opener: PageOpener,
  recording: Omit<SharedRecording, 'queue'>,
  job: Job,
): Promise<SoundClip[]> {
  const { count, sink } = recording;
  const shared: SharedRecording = { ...recording, queue: new ChunkQueue(2 * count) };
  const pool = { size: count };
  job.log(`Sharing the recording between ${count} workers`);
  for (let number = 1; number <= count; number++)
    keepWorking(opener, shared, pool, job).catch((error: PagereelError) => job.fail(error));

  let last: CapturedFrame | undefined;
  for await (const { frameBefore, frames, sounds } of shared.queue.chunks()) {
    if (last && !(frameBefore && (await haveSamePixels(last.image, frameBefore.image))))
      throw new NeedsOneWorker(`two workers drew frame ${last.index} differently`);
    for (const frame of frames) await sink.add(frame);
    if (sounds) return sounds;
    last = frames.at(-1);
  }
  return [];
}

async function keepWorking(
  opener: PageOpener,
  shared: SharedRecording,
  pool: { size: number },
  job: Job,
): Promise<void> {
  const isOnGrid = shared.request.settings.grid !== undefined;
  for (let losses = 0; ;) {
    const attempt = job.attempt();
    try {
      await attempt.guard(opener.open(attempt).then((page) => new Worker(shared, attempt.signal).work(page)));
    } catch (thrown) {
      job.signal.throwIfAborted();
      const error = attempt.signal.aborted ? abortError(attempt.signal) : thrown;
      // A node that loses its power or its network just falls silent.
      const isLoss = error instanceof BrowserLostError || (isOnGrid && error instanceof TimeoutError);
      if (!isLoss || (++losses >= MOST_LOSSES && pool.size === 1)) throw error;
      job.log(`A worker was lost, and its chunk is tried again: ${messageOf(error)}`);
      // On a Grid, its slot may have gone with it. Another worker then takes its chunk.
      if (pool.size > 1 && (isOnGrid || losses >= MOST_LOSSES)) return void pool.size--;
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
