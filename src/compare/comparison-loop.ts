import type { EncodingPlan } from '../encode/index.js';
import type { Progress } from '../record/request.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond, type Rate } from '../system/rate.js';
import { Judge, type Verdict } from './judge/judge.js';
import { factorOf, type Rules } from './judge/raster-pair.js';
import { union, wholeOf, type Box } from './pixels/boxes.js';
import { plainRange, rangesOf } from './ranges/ranges.js';
import { RegionTracker } from './ranges/region-tracker.js';
import { FrameStore } from './report/frame-store.js';
import type { ReportFolder } from './report/folder.js';
import { Video } from './report/video.js';
import type { Side, SideFrame } from './side.js';
import type { ComparedFrame, DifferenceRange } from './types.js';

export interface SetUp {
  sides: [Side, Side];
  names: string[];
  rules: Rules;
  /** The pictures are cropped to an element, whose size is up to each browser. */
  isCropped: boolean;
  rate: Rate;
  folder: ReportFolder;
  plan: EncodingPlan;
  job: Job;
}

type Frames = [SideFrame | undefined, SideFrame | undefined];

const LONGEST_SHIFT = { seconds: 1, fewestFrames: 10, mostFrames: 60 };

/** Takes both sides through their frames in step. Pictures go to disk; only a few numbers a frame are kept. */
export class ComparisonLoop {
  readonly frames: ComparedFrame[] = [];
  /** For each frame that both sides have. */
  readonly regions: Box[][] = [];
  readonly ignored: Box[][] = [];
  /** Both sides, then the marks of their differences. */
  readonly stores: [FrameStore, FrameStore, FrameStore];
  readonly video: Video;
  private readonly judge: Judge;
  private readonly tracker: RegionTracker;

  static async run(setUp: SetUp, onProgress?: (progress: Progress) => void): Promise<ComparisonLoop> {
    const [a, b] = setUp.sides;
    let frames: Frames = await Promise.all([a.next(), b.next()]);
    const loop = new ComparisonLoop(setUp, frames[0]!, frames[1]!);
    while (frames.some(Boolean)) {
      const verdict = await loop.compare(frames);
      const total = Math.max(loop.frames.length, ...frames.map((frame) => frame?.total ?? 0));
      onProgress?.({ frames: loop.frames.length, total });
      // The browsers draw the next frame while this one is written.
      [frames] = await Promise.all([Promise.all([a.next(), b.next()]), loop.write(frames, verdict)]);
      setUp.job.signal.throwIfAborted();
    }
    return loop;
  }

  private constructor(
    private readonly setUp: SetUp,
    { raster: a }: SideFrame,
    { raster: b, scale = 1 }: SideFrame,
  ) {
    const { sides, names, isCropped, folder, plan, job } = setUp;
    const rules = { ...setUp.rules, scale };
    this.judge = new Judge(a, b, rules, rules.isLenient && isCropped ? factorOf(rules) : 0);
    const storeOf = ({ width, height }: typeof a): FrameStore => new FrameStore(folder, { width, height });
    this.stores = [storeOf(a), storeOf(b), storeOf(this.judge.marks)];
    this.video = new Video(plan, names, this.judge.marks, job);
    this.tracker = new RegionTracker(sides);
  }

  /** In the order in which they start. */
  async ranges(): Promise<DifferenceRange[]> {
    const { rate, job } = this.setUp;
    const { rules, unshared, marks } = this.judge;
    const { seconds, fewestFrames, mostFrames } = LONGEST_SHIFT;
    const mostShift = Math.min(mostFrames, Math.max(fewestFrames, Math.round(seconds * perSecond(rate))));
    const [a, b] = this.stores;
    const input = { stores: [a, b] as [FrameStore, FrameStore], ignored: this.ignored, rules, mostShift };
    const [shared, all] = [this.ignored.length, this.frames.length];
    return [
      ...(unshared.length > 0 ? [plainRange('size', 0, shared - 1, unshared.reduce(union), rate)] : []),
      ...(await job.guard(rangesOf(this.tracker.tracks, input, rate))),
      ...(shared < all ? [plainRange('length', shared, all - 1, wholeOf(marks), rate)] : []),
    ];
  }

  private async compare([a, b]: Frames): Promise<Verdict | undefined> {
    const index = this.frames.length;
    const verdict = a && b && this.judge.judge(a, b);
    this.frames.push({
      index,
      time: frameTime(index, this.setUp.rate),
      difference: verdict?.difference ?? 1,
    });
    if (!verdict) return undefined;
    this.regions.push(verdict.regions.map(({ box }) => box));
    this.ignored.push(verdict.ignored);
    await this.tracker.add(index, verdict.regions, [...a.text, ...b.text]);
    return verdict;
  }

  private async write(frames: Frames, verdict: Verdict | undefined): Promise<void> {
    const marks = verdict && { raster: this.judge.marks, changed: verdict.changed };
    await Promise.all([
      ...[...frames, marks].map(async (frame, place) => frame && this.stores[place]!.add(frame)),
      this.video.add(frames, verdict),
    ]);
  }
}
