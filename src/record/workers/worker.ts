import type { Player } from '../../play/player.js';
import type { PageFrame } from '../../play/page-frames.js';
import { playedBy, type Played } from '../played.js';
import type { ChunkQueue } from './chunk-queue.js';

/** A chunk is held in memory until its turn. It is as long as this many raw bytes allow. */
const CHUNK = { bytes: 128 * 2 ** 20, fewestFrames: 6, mostFrames: 30 };

export interface Chunk {
  /** This worker's picture of the frame before the chunk. */
  frameBefore?: PageFrame;
  frames: PageFrame[];
  /** Set if the recording ends in this chunk. */
  played?: Played;
}

/** What the workers of one recording share. */
export interface Pool {
  /** How many workers are left. */
  size: number;
  queue: ChunkQueue<Chunk>;
  /** In frames. The first picture decides it. */
  chunkLength?: number;
}

/**
 * One browser's pass over the timeline. It plays all frames, and takes pictures only in the chunks that it claims.
 * Resolves when the only chunk left is one that this page has passed, so that a new page must be opened for it.
 */
export async function workThrough(player: Player, pool: Pool, signal: AbortSignal): Promise<void> {
  const { queue } = pool;
  let number: number | undefined;
  let chunk: Chunk = { frames: [] };
  /** A screenshot goes into the chunk of the frame that follows it. */
  const screenshots: PageFrame[] = [];
  try {
    // Every worker takes frame 0, because that decides where a crop is.
    for await (const frame of player.rest()) {
      if (frame.screenshot) {
        screenshots.push(frame);
        continue;
      }
      const length = (pool.chunkLength ??= chunkLengthFor(frame, pool.size));
      if (frame.index === 0) number = await queue.claim(0, signal);
      if (number === undefined) return;
      const due = [...screenshots.splice(0), frame];
      if (frame.index >= number * length) chunk.frames.push(...due);
      if (frame.index === (number + 1) * length - 1) {
        const finished = number;
        queue.finish(finished, chunk, false);
        [number, chunk] = [undefined, { frames: [] }];
        number = await queue.claim(finished + 1, signal);
        if (number === undefined) return;
      }
      if (frame.index === number * length - 1) chunk.frameBefore = frame;
      player.skipTo(number * length - 1);
    }
    // A chunk that lies wholly after the end is never due.
    const holdsEnd = chunk.frameBefore !== undefined || number === 0;
    const played = holdsEnd ? await playedBy(player.current) : undefined;
    queue.finish(number!, { ...chunk, frames: [...chunk.frames, ...screenshots], played }, true);
    number = undefined;
    await queue.claim(Infinity, signal);
  } finally {
    if (number !== undefined) queue.release(number);
  }
}

function chunkLengthFor({ picture: { image }, total }: PageFrame, count: number): number {
  const affordable = Math.floor(CHUNK.bytes / (image.width * image.height * 4));
  return Math.max(CHUNK.fewestFrames, Math.min(affordable, CHUNK.mostFrames, Math.ceil(total / count)));
}
