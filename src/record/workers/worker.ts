import type { SoundClip } from '../../encode/index.js';
import { frameTime, type Rate } from '../../system/rate.js';
import { pageSounds } from '../page-sounds.js';
import type { Request } from '../request.js';
import { shoot, type Shot } from '../shoot.js';
import type { Stage } from '../stage.js';
import type { Ledger } from './ledger.js';

/** A part is held in memory until its turn. It is as long as this many raw bytes allow. */
const PART = { bytes: 128 * 2 ** 20, fewestFrames: 6, mostFrames: 30 };

export interface Part {
  /** This worker's picture of the frame before the part. */
  join: Shot | undefined;
  shots: Shot[];
  /** The recording ends in this part, and the page played these. */
  sounds?: SoundClip[];
}

/** What the workers of one recording share. */
export interface Assignment {
  request: Request;
  rate: Rate;
  count: number;
  ledger: Ledger<Part>;
  /** In frames. The first picture settles it. */
  partLength?: number;
}

class MustStartAgain extends Error {}

/** One browser's pass over the timeline. It plays all of it, and takes pictures in the parts that it claims. */
export class Worker {
  private held: (Part & { number: number }) | undefined;
  private first: Shot | undefined;
  private latest: Shot | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly assignment: Assignment,
  ) {}

  /** Resolves when a part is left that this browser has passed. */
  async work(): Promise<void> {
    const { request, rate, ledger } = this.assignment;
    try {
      for await (const shot of shoot(this.stage, request, rate, (index) => this.wants(index)))
        await this.take(shot);
      const frames = this.latest!.index + 1;
      const sounds =
        this.held!.join || this.held!.number === 0
          ? await pageSounds(this.stage, this.first!.pageTime, frameTime(frames, rate), request.settings)
          : [];
      this.hand(sounds);
      await this.claim(Infinity);
    } catch (error) {
      if (this.held) ledger.release(this.held.number);
      if (!(error instanceof MustStartAgain)) throw error;
    }
  }

  /** Every worker looks at frame 0, because that settles where a crop is. */
  private wants(index: number): boolean {
    return index === 0 || index >= this.held!.number * this.assignment.partLength! - 1;
  }

  private async take(shot: Shot): Promise<void> {
    const length = (this.assignment.partLength ??= partLengthFor(shot, this.assignment.count));
    this.latest = shot;
    if (shot.index === 0) {
      this.first = shot;
      await this.claim(0);
    }
    const { number, shots } = this.held!;
    if (shot.index >= number * length) shots.push(shot);
    if (shots.length === length) {
      this.hand();
      await this.claim(number + 1);
    }
    if (shot.index === this.held!.number * length - 1) this.held!.join = shot;
  }

  private async claim(earliest: number): Promise<void> {
    const number = await this.assignment.ledger.claim(earliest, this.stage.job.signal);
    if (number === undefined) throw new MustStartAgain();
    this.held = { number, join: undefined, shots: [] };
  }

  private hand(sounds?: SoundClip[]): void {
    const { number, join, shots } = this.held!;
    this.held = undefined;
    this.assignment.ledger.finish(number, { join, shots, sounds }, sounds !== undefined);
  }
}

function partLengthFor({ image, total }: Shot, count: number): number {
  const affordable = Math.floor(PART.bytes / (image.width * image.height * 4));
  return Math.max(PART.fewestFrames, Math.min(affordable, PART.mostFrames, Math.ceil(total / count)));
}
