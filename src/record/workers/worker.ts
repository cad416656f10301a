import type { ClockedPage } from '../../clocked-page/index.js';
import type { SoundClip } from '../../encode/index.js';
import type { Rate } from '../../system/rate.js';
import type { CapturedFrame, FrameSink } from '../frame-loop.js';
import { pageSounds } from '../page-sounds.js';
import { play } from '../play.js';
import type { Request } from '../request.js';
import type { ChunkQueue } from './chunk-queue.js';

/** A chunk is held in memory until its turn. It is as long as this many raw bytes allow. */
const CHUNK = { bytes: 128 * 2 ** 20, fewestFrames: 6, mostFrames: 30 };

export interface Chunk {
  /** This worker's picture of the frame before the chunk. */
  frameBefore: CapturedFrame | undefined;
  frames: CapturedFrame[];
  /** The recording ends in this chunk, and the page played these. */
  sounds?: SoundClip[];
}

/** What the workers of one recording share. */
export interface SharedRecording {
  request: Request;
  rate: Rate;
  count: number;
  sink: FrameSink;
  queue: ChunkQueue<Chunk>;
  /** In frames. The first picture settles it. */
  chunkLength?: number;
}

class MustStartAgain extends Error {}

/** One browser's pass over the timeline. It plays all of it, and takes pictures in the chunks that it claims. */
export class Worker implements FrameSink {
  private held: (Chunk & { number: number }) | undefined;

  constructor(
    private readonly shared: SharedRecording,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves when a chunk is left that this browser has passed. */
  async work(page: ClockedPage): Promise<void> {
    const { request, rate, queue } = this.shared;
    try {
      const loop = await play(page, request, rate, this);
      const isLast = this.held!.frameBefore ?? this.held!.number === 0;
      this.handIn(isLast ? await pageSounds(loop, request.settings) : []);
      await this.claim(Infinity);
    } catch (error) {
      if (this.held) queue.release(this.held.number);
      if (!(error instanceof MustStartAgain)) throw error;
    }
  }

  /** Every worker looks at frame 0, because that settles where a crop is. */
  wants(index: number): boolean {
    return index === 0 || index >= this.held!.number * this.shared.chunkLength! - 1;
  }

  async add(frame: CapturedFrame): Promise<void> {
    const length = (this.shared.chunkLength ??= chunkLengthFor(frame, this.shared.count));
    if (frame.index === 0) await this.claim(0);
    const { number, frames } = this.held!;
    if (frame.index >= number * length) frames.push(frame);
    if (frames.length === length) {
      this.handIn();
      await this.claim(number + 1);
    }
    if (frame.index === this.held!.number * length - 1) this.held!.frameBefore = frame;
  }

  keepScreenshot(path: string, png: Buffer): void {
    this.shared.sink.keepScreenshot?.(path, png);
  }

  private async claim(earliest: number): Promise<void> {
    const number = await this.shared.queue.claim(earliest, this.signal);
    if (number === undefined) throw new MustStartAgain();
    this.held = { number, frameBefore: undefined, frames: [] };
  }

  private handIn(sounds?: SoundClip[]): void {
    const { number, ...chunk } = this.held!;
    this.held = undefined;
    this.shared.queue.finish(number, { ...chunk, sounds }, sounds !== undefined);
  }
}

function chunkLengthFor({ image, total }: CapturedFrame, count: number): number {
  const affordable = Math.floor(CHUNK.bytes / (image.width * image.height * 4));
  return Math.max(CHUNK.fewestFrames, Math.min(affordable, CHUNK.mostFrames, Math.ceil(total / count)));
}
