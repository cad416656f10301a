import { grow, overlap, relativeTo, snapOutward, wholeOf, type Box } from '../pixels/boxes.js';
import { crop, fill, wordsOf, type Raster } from '../pixels/raster.js';
import { flatten } from '../pixels/shrink.js';
import { markShapes } from './shapes.js';
import { CELL, distance, MARGIN, pairOf, factorOf, type Rules, type RasterPair } from './raster-pair.js';
import { isSignificant } from './significance.js';
import { markColours } from './colours.js';

export interface FramePair {
  a: Raster;
  b: Raster;
  ignored: Box[];
  /** Where there may be text. Only lenient judging asks. */
  text: Box[];
}

const BLANK = Uint8Array.of(128, 128, 128, 255);

/** One byte for each pixel of `area`, which is 1 where the pictures differ. `area` must lie in both. */
export function judgeArea(pair: FramePair, area: Box, rules: Rules): Uint8Array {
  const marks = new Uint8Array(area.width * area.height);
  const frame = rules.isLenient ? grow(snapOutward(area, CELL * factorOf(rules)), reachOf(rules)) : area;
  const shared = overlap(wholeOf(pair.a), wholeOf(pair.b))!;
  // Pictures that look alike on black and on white have the same transparency.
  for (const backdrop of rules.hasAlpha ? [0, 255] : [undefined]) {
    const [a, b] = [pair.a, pair.b].map((whole) => {
      const part = crop(whole, frame);
      if (backdrop !== undefined) flatten(part, backdrop);
      for (const box of pair.ignored) fill(part, relativeTo(frame, box), BLANK);
      return part;
    }) as [Raster, Raster];
    if (a.data.equals(b.data)) continue;
    if (!rules.isLenient) {
      markStrictly(a, b, rules.tolerance, marks);
      continue;
    }
    const text = pair.text.map((box) => relativeTo(frame, box));
    const rasters = pairOf(a, b, relativeTo(frame, shared), text, rules);
    markLeniently(rasters, relativeTo(frame, area), factorOf(rules), marks);
  }
  return marks;
}

/** How far away a pixel can be and still bear on the verdict on another. */
export function reachOf(rules: Rules): number {
  return rules.isLenient ? MARGIN * factorOf(rules) : 0;
}

function markStrictly(a: Raster, b: Raster, tolerance: number, marks: Uint8Array): void {
  const [first, second] = [wordsOf(a), wordsOf(b)];
  for (let at = 0; at < marks.length; at++) {
    if (first[at] !== second[at] && distance(a.data, at, b.data, at) > tolerance) marks[at] = 1;
  }
}

function markLeniently(rasters: RasterPair, area: Box, factor: number, marks: Uint8Array): void {
  markColours(rasters);
  markShapes(rasters);
  for (let y = 0; y < area.height; y++) {
    const row = Math.floor((area.y + y) / factor) * rasters.a.width;
    for (let x = 0; x < area.width; x++) {
      const at = row + Math.floor((area.x + x) / factor);
      if (rasters.marks[at] && isSignificant(rasters, at)) marks[y * area.width + x] = 1;
    }
  }
}
