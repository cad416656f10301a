import { areaOf, union, wholeOf, type Box } from '../system/boxes.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond, type Rate } from '../system/rate.js';
import { Documents, fontDifferences } from './document/documents.js';
import type { Described } from './document/stored.js';
import { Judge, type Verdict } from './judge/judge.js';
import { byCause } from './ranges/causes.js';
import { lastFrameOf, RegionTracker } from './ranges/region-tracker.js';
import { findShift, type ShiftInput } from './ranges/shift.js';
import type { FrameStore } from './report/frame-store.js';
import type { Side, SideFrame } from './side.js';
import type { DifferenceRange } from './types.js';

const LONGEST_SHIFT = { seconds: 1, fewestFrames: 10, mostFrames: 60 };
/** Searching for a time shift reads frames back from disk, so only this many of the largest ranges are searched. */
const MOST_SEARCHES = 16;

/** The comparison of two of the sides, frame by frame. */
export class Pair {
  /** For each frame, the share of its pixels that differ. */
  readonly differences: number[] = [];
  /** For each frame that both sides have. */
  readonly regions: Box[][] = [];
  readonly ignored: Box[][] = [];
  /** By list of families, the fonts that two browsers use for it, if they differ. */
  readonly fonts = new Map<string, [string, string]>();
  private readonly tracker: RegionTracker;
  private read: { pages: [Described, Described]; documents: Documents } | undefined;

  constructor(
    /** Their places among all sides. */
    readonly places: [number, number],
    private readonly sides: [Side, Side],
    readonly judge: Judge,
    /** Both sides, then the marks of their differences. */
    readonly stores: [FrameStore, FrameStore, FrameStore],
  ) {
    this.tracker = new RegionTracker(sides);
  }

  /** There is no verdict once a side has ended. */
  async compare(frames: Array<SideFrame | undefined>): Promise<Verdict | undefined> {
    const [a, b] = this.places.map((place) => frames[place]);
    if (!a || !b) return void this.differences.push((a ?? b) ? 1 : 0);
    const documents = this.judge.rules.isLenient ? await this.documents(b) : undefined;
    const verdict = this.judge.judge(a, b, documents?.hints);
    const index = this.differences.push(verdict.difference) - 1;
    this.regions.push(verdict.regions.map(({ box }) => box));
    this.ignored.push(verdict.ignored);
    await this.tracker.add(index, verdict.regions, [...a.text, ...b.text], () => this.documents(b));
    return verdict;
  }

  /** The report's ranges. Also finds those in which one side is merely later than the other. */
  async ranges(rate: Rate, job: Job): Promise<DifferenceRange[]> {
    const { rules, unshared, marks } = this.judge;
    const { seconds, fewestFrames, mostFrames } = LONGEST_SHIFT;
    const mostShift = Math.min(mostFrames, Math.max(fewestFrames, Math.round(seconds * perSecond(rate))));
    const [a, b] = this.stores;
    const input: ShiftInput = { stores: [a, b], ignored: this.ignored, rules, mostShift };
    const [shared, all] = [this.ignored.length, Math.max(a.frames.length, b.frames.length)];
    const rangeOf = (
      kind: DifferenceRange['kind'],
      first: number,
      last: number,
      region: Box,
    ): DifferenceRange => ({
      kind,
      sides: this.places,
      firstFrame: first,
      lastFrame: last,
      start: frameTime(first, rate),
      end: frameTime(last, rate),
      region,
      element: null,
      role: null,
      alike: 0,
      pixels: areaOf(region) * (last - first + 1),
      cause: null,
      shift: null,
    });

    const ranges = unshared.length > 0 ? [rangeOf('size', 0, shared - 1, unshared.reduce(union))] : [];
    const { tracks } = this.tracker;
    const searched = tracks.toSorted((one, other) => other.marked - one.marked).slice(0, MOST_SEARCHES);
    for (const group of byCause(tracks)) {
      const shifts = new Set<number | undefined>();
      for (const track of group)
        shifts.add(searched.includes(track) ? await job.guard(findShift(track, input)) : undefined);
      const [frames] = shifts.size === 1 ? shifts : [];
      const [{ firstFrame, element, blamed }] = group;
      const region = group.flatMap(({ boxes }) => boxes).reduce(union);
      ranges.push({
        ...rangeOf('pixels', firstFrame, Math.max(...group.map(lastFrameOf)), region),
        element: element?.selector ?? null,
        role: element?.role ?? null,
        alike: new Set(group.map((track) => track.blamed?.path)).size - 1,
        pixels: group.reduce((sum, { marked }) => sum + marked, 0),
        cause: blamed?.cause ?? null,
        shift: frames === undefined ? null : { frames, seconds: frameTime(frames, rate) },
      });
    }
    if (shared < all) ranges.push(rangeOf('length', shared, all - 1, wholeOf(marks)));
    return ranges;
  }

  /** Undefined beside an old baseline, which has no document. */
  private async documents({ scale = 1 }: SideFrame): Promise<Documents | undefined> {
    const [first, second] = await Promise.all(this.sides.map((side) => side.describe()));
    if (!first || !second) return undefined;
    if (this.read?.pages[0] !== first || this.read.pages[1] !== second) {
      const pages: [Described, Described] = [first, second];
      const { isLenient } = this.judge.rules;
      this.read = { pages, documents: new Documents(pages, { ...this.judge.rules, scale }) };
      for (const [families, used] of isLenient ? fontDifferences(pages) : []) this.fonts.set(families, used);
    }
    return this.read.documents;
  }
}
