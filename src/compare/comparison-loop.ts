import { QUIRKS } from '../driver/index.js';
import type { EncodingPlan } from '../encode/index.js';
import type { Progress } from '../play/caller.js';
import type { Size } from '../system/boxes.js';
import type { Job } from '../system/job.js';
import { frameTime, type Rate } from '../system/rate.js';
import type { Renewal } from './baseline/renewal.js';
import { Judge, type Verdict } from './judge/judge.js';
import { factorOf, type Rules } from './judge/raster-pair.js';
import { Pair } from './pair.js';
import { FrameStore } from './report/frame-store.js';
import type { ReportFolder } from './report/folder.js';
import { Video } from './report/video.js';
import type { Side, SideFrame } from './side.js';
import type { ComparedFrame, DifferenceRange } from './types.js';

export interface SetUp {
  /** Two or three, or one that has no baseline yet. */
  sides: Side[];
  names: string[];
  rules: Rules;
  /** The pictures are cropped to an element, whose size is up to each browser. */
  isCropped: boolean;
  rate: Rate;
  folder: ReportFolder;
  plan: EncodingPlan;
  /** Follows the last side, beside a baseline. */
  renewal: Renewal | undefined;
  job: Job;
}

type Frames = Array<SideFrame | undefined>;

/** Two of three sides agree if they differ by less than this share of their difference from the third. */
const NOISE_SHARE = 0.1;

/** Takes all sides through their frames in step. Pictures go to disk; only a few numbers a frame are kept. */
export class ComparisonLoop {
  readonly frames: ComparedFrame[] = [];
  /** One for each side. */
  readonly stores: FrameStore[];
  readonly pairs: Pair[];
  readonly video: Video;

  static async run(setUp: SetUp, onProgress?: (progress: Progress) => void): Promise<ComparisonLoop> {
    const next = (): Promise<Frames> => Promise.all(setUp.sides.map((side) => side.next()));
    let frames = await next();
    const loop = new ComparisonLoop(setUp, frames as SideFrame[]);
    while (frames.some(Boolean)) {
      const verdicts = await loop.compare(frames);
      const total = Math.max(loop.frames.length, ...frames.map((frame) => frame?.total ?? 0));
      onProgress?.({ frames: loop.frames.length, total });
      // The browsers draw the next frame while this one is written.
      [frames] = await Promise.all([next(), loop.write(frames, verdicts)]);
      setUp.job.signal.throwIfAborted();
    }
    return loop;
  }

  private constructor(
    private readonly setUp: SetUp,
    first: SideFrame[],
  ) {
    const { sides, names, isCropped, folder, plan, job } = setUp;
    const rules = { ...setUp.rules, scale: first.at(-1)!.scale ?? 1 };
    const storeOf = ({ width, height }: Size): FrameStore => new FrameStore(folder, { width, height });
    this.stores = first.map(({ raster }) => storeOf(raster));
    this.pairs = sides.flatMap((one, a) =>
      sides.slice(a + 1).map((other, after) => {
        const b = a + 1 + after;
        const hasThinText = [one, other].some(({ facts }) => QUIRKS[facts.browser].drawsThinText);
        const judge = new Judge(
          first[a]!.raster,
          first[b]!.raster,
          { ...rules, hasThinText },
          rules.isLenient && isCropped ? factorOf(rules) : 0,
        );
        return new Pair([a, b], [one, other], judge, [
          this.stores[a]!,
          this.stores[b]!,
          storeOf(judge.marks),
        ]);
      }),
    );
    this.video = new Video(
      plan,
      names,
      this.stores.map(({ size }) => size),
      this.pairs.map(({ judge }) => judge.marks),
      job,
    );
  }

  get passed(): boolean {
    return this.pairs.length > 0 && this.frames.every(({ difference }) => difference === 0);
  }

  /** A difference in size or length comes first, and then the ranges with the most pixels. */
  async ranges(): Promise<DifferenceRange[]> {
    const { rate, job } = this.setUp;
    const ranges: DifferenceRange[] = [];
    for (const pair of this.pairs) ranges.push(...(await pair.ranges(rate, job)));
    const kinds = ['size', 'length', 'pixels'];
    return ranges.sort(
      (one, other) => kinds.indexOf(one.kind) - kinds.indexOf(other.kind) || other.pixels - one.pixels,
    );
  }

  /** Of three sides, the name of the one that differs while the other two agree. */
  oddOneOut(): string | null {
    const totalOf = ({ differences }: Pair): number => differences.reduce((sum, share) => sum + share, 0);
    const [closest, ...others] = this.pairs.toSorted((one, other) => totalOf(one) - totalOf(other));
    const standsOut = others.length > 0 && totalOf(closest!) < NOISE_SHARE * totalOf(others[0]!);
    return standsOut ? this.setUp.names.find((_, place) => !closest!.places.includes(place))! : null;
  }

  private async compare(frames: Frames): Promise<Array<Verdict | undefined>> {
    const verdicts: Array<Verdict | undefined> = [];
    for (const pair of this.pairs) verdicts.push(await pair.compare(frames));
    const index = this.frames.length;
    const difference = Math.max(0, ...this.pairs.map(({ differences }) => differences[index]!));
    this.frames.push({ index, time: frameTime(index, this.setUp.rate), difference });
    const live = frames.at(-1);
    if (live) await this.setUp.renewal?.note(live, difference > 0);
    return verdicts;
  }

  private async write(frames: Frames, verdicts: Array<Verdict | undefined>): Promise<void> {
    await Promise.all([
      ...frames.map(async (frame, place) => frame && this.stores[place]!.add(frame)),
      ...this.pairs.map(async ({ judge, stores }, place) => {
        const changed = verdicts[place]?.changed;
        if (changed) await stores[2].add({ raster: judge.marks, changed });
      }),
      this.video.add(frames, verdicts),
    ]);
  }
}
