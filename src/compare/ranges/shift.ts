import { grow, overlap, relativeTo, union, wholeOf, type Box } from '../../system/boxes.js';
import { judgeArea, NO_HINTS, reachOf } from '../judge/area.js';
import type { Rules } from '../judge/raster-pair.js';
import { crop, fill, type Raster } from '../pixels/raster.js';
import type { FrameStore } from '../report/frame-store.js';
import { FrameStoreReader } from './frame-store-reader.js';
import { lastFrameOf, type Track } from './region-tracker.js';

export interface ShiftInput {
  stores: [FrameStore, FrameStore];
  /** The ignored boxes of each frame that both sides have. */
  ignored: Box[][];
  rules: Rules;
  /** The largest shift to try, in frames. */
  mostShift: number;
}

/** The fraction of the differing pixels that may remain after a shift. */
const MOST_LEFT_OVER = 0.01;
/** The colour tolerance for a shift by a fraction of a frame, where the picture in between can only be estimated. */
const BETWEEN_TOLERANCE = 4;

/** How many frames the second side lags, if that alone explains the track. Samples first, then checks every frame. */
export async function findShift(track: Track, input: ShiftInput): Promise<number | undefined> {
  const search = new ShiftSearch(track, input);
  const costs = await search.costs();
  const [best] = [...costs].sort(
    ([one, cost], [other, otherCost]) => cost - otherCost || Math.abs(one) - Math.abs(other),
  );
  if (!best || best[1] === Math.max(...costs.values())) return undefined;
  const [whole] = best;
  if (whole !== 0 && (await search.check(whole, whole)) !== undefined) return whole;

  const [before = Infinity, after = Infinity] = [costs.get(whole - 1), costs.get(whole + 1)];
  const least = before < after ? whole - 1 : whole;
  return (await search.check(least, least + 1)) || undefined;
}

class ShiftSearch {
  /** The part of the frames that is read. */
  private readonly window: Box;
  private readonly first: number;
  private readonly last: number;

  constructor(
    private readonly track: Track,
    private readonly input: ShiftInput,
  ) {
    const shared = overlap(wholeOf(input.stores[0].size), wholeOf(input.stores[1].size))!;
    this.window = overlap(grow(track.boxes.reduce(union), reachOf(input.rules)), shared)!;
    [this.first, this.last] = [track.firstFrame, lastFrameOf(track)];
  }

  /** For each shift, how much a few sample frames of the track differ from the other side's shifted frames. */
  async costs(): Promise<Map<number, number>> {
    const { mostShift } = this.input;
    const sampled = [
      ...new Set([0, 0.3, 0.6, 1].map((share) => Math.round(this.first + share * (this.last - this.first)))),
    ];
    const samples = [await this.sample(0, sampled), await this.sample(1, sampled)];
    const found = new Map<number, number[]>();
    for (const side of [0, 1]) {
      const other = this.reader(1 - side);
      for (
        let index = Math.max(0, this.first - mostShift);
        index <= this.last + mostShift && this.has(index);
        index++
      ) {
        for (const [place, probe] of sampled.entries()) {
          if (Math.abs(index - probe) > mostShift) continue;
          const shift = side === 0 ? index - probe : probe - index;
          const counterpart = this.partOf(await other.at(index), probe, index);
          const cost = differenceOf(this.blank(samples[side]![place]!, probe, index), counterpart);
          found.set(shift, [...(found.get(shift) ?? []), cost]);
        }
      }
    }
    const tested = [...found].filter(([, costs]) => costs.length >= sampled.length);
    return new Map(
      tested.map(([shift, costs]) => [shift, costs.reduce((sum, cost) => sum + cost) / costs.length]),
    );
  }

  /** Returns the shift if, within the track, each side shows what the other shows `least` to `most` frames away. */
  async check(least: number, most: number): Promise<number | undefined> {
    const { rules } = this.input;
    const used =
      least === most ? rules : { ...rules, tolerance: Math.max(rules.tolerance, BETWEEN_TOLERANCE) };
    const allowed = MOST_LEFT_OVER * this.track.marked;
    const fractions: number[] = [];
    let leftOver = 0;
    for (const side of [0, 1]) {
      const sign = side === 0 ? 1 : -1;
      const [own, near, far] = [this.reader(side), this.reader(1 - side), this.reader(1 - side)];
      let checked = 0;
      for (let index = this.first; index <= this.last; index++) {
        const [one, other] = [index + sign * least, index + sign * most];
        if (!this.has(one) || !this.has(other)) continue;
        const [picture, counterpart] = await Promise.all([own.at(index), near.at(one)]);
        let expected = counterpart;
        if (one !== other) {
          const ends = [counterpart, await far.at(other)] as const;
          expected = clamped(picture, ...ends);
          fractions.push(...this.fractionOf(picture, ends, index));
        }
        leftOver += this.countDifferences(picture, expected, [index, one, other], used);
        if (leftOver > allowed) return undefined;
        checked++;
      }
      if (2 * checked < this.track.boxes.length) return undefined;
    }
    // A match under a higher tolerance means nothing if that tolerance also hides the original difference.
    if (used !== rules && !(await this.differsUnder(used))) return undefined;
    const median = fractions.sort((one, other) => one - other)[fractions.length >> 1] ?? 0;
    return Math.round(10 * (least + median)) / 10;
  }

  /** Where `picture` lies between the two `ends`, from 0 to 1. Looks around the track too, as motion may leave it. */
  private fractionOf(picture: Raster, ends: readonly Raster[], index: number): number[] {
    const box = this.boxAt(index);
    const around = relativeTo(
      this.window,
      overlap(grow(box, Math.max(box.width, box.height) >> 1), this.window)!,
    );
    const [toFirst = 0, toSecond = 0] = ends.map((end) =>
      differenceOf(crop(picture, around), crop(end, around)),
    );
    return toFirst + toSecond > 0 ? [toFirst / (toFirst + toSecond)] : [];
  }

  private async differsUnder(rules: Rules): Promise<boolean> {
    const [a, b] = [this.reader(0), this.reader(1)];
    let count = 0;
    for (let index = this.first; index <= this.last && 2 * count < this.track.marked; index++)
      count += this.countDifferences(await a.at(index), await b.at(index), [index], rules);
    return 2 * count >= this.track.marked;
  }

  /** Counts in the track's box at `frames[0]`, leaving out the ignored boxes of all `frames`. */
  private countDifferences(a: Raster, b: Raster, frames: number[], rules: Rules): number {
    const ignored = this.ignoredIn(frames).map((box) => relativeTo(this.window, box));
    const text = this.track.hasText ? [wholeOf(this.window)] : [];
    const marks = judgeArea(
      { ...NO_HINTS, a, b, ignored, text },
      relativeTo(this.window, this.boxAt(frames[0]!)),
      rules,
    );
    return marks.reduce((sum, mark) => sum + mark, 0);
  }

  private async sample(side: number, frames: number[]): Promise<Raster[]> {
    const reader = this.reader(side);
    const samples: Raster[] = [];
    for (const index of frames) samples.push(this.partOf(await reader.at(index), index, index));
    return samples;
  }

  /** Crops `picture`, which is frame `index`, to the track's box in frame `probe`. */
  private partOf(picture: Raster, probe: number, index: number): Raster {
    return this.blank(crop(picture, relativeTo(this.window, this.boxAt(probe))), probe, index);
  }

  private blank(part: Raster, probe: number, index: number): Raster {
    const ignored = this.ignoredIn([probe, index]);
    const copy = ignored.length > 0 ? crop(part, wholeOf(part)) : part;
    for (const box of ignored) fill(copy, relativeTo(this.boxAt(probe), box), Uint8Array.of(0));
    return copy;
  }

  private ignoredIn(frames: number[]): Box[] {
    return frames.flatMap((index) => this.input.ignored[index]!);
  }

  private boxAt(index: number): Box {
    return this.track.boxes[index - this.first]!;
  }

  private has(index: number): boolean {
    return index >= 0 && index < this.input.ignored.length;
  }

  private reader(side: number): FrameStoreReader {
    return new FrameStoreReader(this.input.stores[side]!, this.window);
  }
}

/** The sum of all channel differences. Large pictures are sampled, with an odd stride so that every channel is read. */
function differenceOf({ data: a }: Raster, { data: b }: Raster): number {
  const stride = Math.floor(a.length / 200_000) | 1;
  let sum = 0;
  for (let at = 0; at < a.length; at += stride) sum += Math.abs(a[at]! - b[at]!);
  return sum * stride;
}

/** Clamps each channel of each pixel of `wanted` between its values in two other pictures. */
function clamped(wanted: Raster, { data: one }: Raster, { data: other }: Raster): Raster {
  const data = Buffer.alloc(wanted.data.length);
  for (let at = 0; at < data.length; at++)
    data[at] = Math.min(
      Math.max(wanted.data[at]!, Math.min(one[at]!, other[at]!)),
      Math.max(one[at]!, other[at]!),
    );
  return { ...wanted, data };
}
