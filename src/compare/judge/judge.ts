import {
  areaOf,
  coalesce,
  grow,
  overlap,
  snapOutward,
  wholeOf,
  type Box,
  type Size,
} from '../../system/boxes.js';
import { Grid } from '../pixels/grid.js';
import { blankRaster, fill, wordsOf, type Raster } from '../pixels/raster.js';
import type { SideFrame } from '../side.js';
import { judgeArea, NO_HINTS, reachOf, type FramePair, type Hints } from './area.js';
import { factorOf, type Rules } from './raster-pair.js';

export interface Region {
  box: Box;
  /** How many of its pixels differ. */
  marked: number;
}

export interface Verdict {
  /** The fraction of the pixels that differ. */
  difference: number;
  /** The regions that differ, within the area that both pictures cover. */
  regions: Region[];
  /** Where `Judge.marks` differs from the frame before. */
  changed: Box[];
  ignored: Box[];
}

/** The colour of a pixel that differs. */
export const MARK = Uint8Array.of(255, 20, 110, 255);
const MARK_WORD = new Int32Array(MARK.buffer)[0]!;
/** Marks within about this many CSS pixels of each other form one region. */
const REGION_CELL = 8;
const MOST_REGIONS = 32;
const MOST_AREAS = 8;

/** Judges pairs of frames in order. After the first pair, it compares only the areas that have changed. */
export class Judge {
  /** Large enough for either picture. `MARK` where they differ, and transparent elsewhere. */
  readonly marks: Raster;
  /** The areas that only one picture covers, if their sizes differ. */
  readonly unshared: Box[];
  private readonly shared: Box;
  private last: Verdict | undefined;
  /** The ignored boxes and hints of the last verdict. An area is judged again when one appears or disappears. */
  private boxes = new Map<string, Box>();

  /** Sizes that differ by up to `sizeSlack` pixels count as equal. */
  constructor(
    a: Size,
    b: Size,
    public rules: Rules,
    sizeSlack: number,
  ) {
    const [width, height] = [Math.max(a.width, b.width), Math.max(a.height, b.height)];
    this.marks = blankRaster({ width, height });
    const shared = (this.shared = overlap(wholeOf(a), wholeOf(b))!);
    const right = { x: shared.width, y: 0, width: width - shared.width, height };
    const below = { x: 0, y: shared.height, width: shared.width, height: height - shared.height };
    this.unshared = [
      ...(right.width > sizeSlack ? [right] : []),
      ...(below.height > sizeSlack ? [below] : []),
    ];
    for (const box of this.unshared) fill(this.marks, box, MARK);
  }

  judge(a: SideFrame, b: SideFrame, hints: Hints = NO_HINTS): Verdict {
    const ignored = [...a.ignored, ...b.ignored].flatMap(({ boxes }) => boxes);
    const pair: FramePair = { ...hints, a: a.raster, b: b.raster, ignored, text: [...a.text, ...b.text] };
    const areas = this.areasToJudge(a, b, { ignored, ...hints });
    const changed = areas.filter((area) => this.mark(area, judgeArea(pair, area, this.rules)));
    const measures = this.last && changed.length === 0 ? this.last : this.measure();
    this.last = { ...measures, changed: this.last ? changed : [wholeOf(this.marks)], ignored };
    return this.last;
  }

  private areasToJudge(a: SideFrame, b: SideFrame, boxes: Record<string, Box[]>): Box[] {
    const now = new Map(
      Object.entries(boxes).flatMap(([kind, list]) =>
        list.map((box) => [kind + JSON.stringify(box), box] as const),
      ),
    );
    const moved = [...now, ...this.boxes]
      .filter(([key]) => now.has(key) !== this.boxes.has(key))
      .map(([, box]) => snapOutward(box));
    this.boxes = now;
    const before = this.rules;
    this.rules = { ...before, scale: b.scale ?? before.scale };
    if (!this.last || factorOf(before) !== factorOf(this.rules)) return [this.shared];
    // What the second side has further on is judged where the first side has it.
    const fetched = (boxes.moved ?? []).filter(() => b.changed.length > 0).map((box) => snapOutward(box));
    const stale = [...a.changed, ...b.changed, ...moved, ...fetched].map((box) =>
      grow(box, reachOf(this.rules)),
    );
    return coalesce(stale, MOST_AREAS).flatMap((box) => overlap(box, this.shared) ?? []);
  }

  /** Updates `marks` within a box, and returns whether any mark changed. */
  private mark({ x, y, width, height }: Box, differs: Uint8Array): boolean {
    const words = wordsOf(this.marks);
    let hasChanged = false;
    for (let row = 0, from = 0; row < height; row++) {
      for (let at = (y + row) * this.marks.width + x, end = at + width; at < end; at++) {
        const word = differs[from++] ? MARK_WORD : 0;
        if (words[at] === word) continue;
        words[at] = word;
        hasChanged = true;
      }
    }
    return hasChanged;
  }

  private measure(): Pick<Verdict, 'difference' | 'regions'> {
    const words = wordsOf(this.marks);
    const side = REGION_CELL * factorOf(this.rules);
    const grid = new Grid(this.shared, side);
    for (let y = 0; y < this.shared.height; y++) {
      const row = words.subarray(y * this.marks.width, y * this.marks.width + this.shared.width);
      for (let x = row.indexOf(MARK_WORD); x >= 0;) {
        const end = x - (x % side) + side;
        let last = Math.min(end, row.length) - 1;
        while (!row[last]) last--;
        grid.add({ x, y, width: last - x + 1, height: 1 });
        x = row.indexOf(MARK_WORD, end);
      }
    }
    const regions = coalesce(grid.groups(), MOST_REGIONS).map((box) => ({ box, marked: this.countIn(box) }));
    const counts = [...this.unshared.map(areaOf), ...regions.map(({ marked }) => marked)];
    return { difference: counts.reduce((sum, count) => sum + count, 0) / areaOf(this.marks), regions };
  }

  private countIn({ x, y, width, height }: Box): number {
    const words = wordsOf(this.marks);
    let count = 0;
    for (let row = y; row < y + height; row++) {
      for (let at = row * this.marks.width + x, end = at + width; at < end; at++) if (words[at]) count++;
    }
    return count;
  }
}
