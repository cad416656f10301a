import { grow, overlap, relativeTo, snapOutward, wholeOf, type Box, type Point } from '../../system/boxes.js';
import { crop, fill, paste, wordsOf, type Raster } from '../pixels/raster.js';
import { flatten } from '../pixels/shrink.js';
import { markShapes } from './shapes.js';
import {
  BROWSER_NOISE,
  CELL,
  distance,
  MARGIN,
  pairOf,
  factorOf,
  type Rules,
  type RasterPair,
} from './raster-pair.js';
import { isSignificant } from './significance.js';
import { markColours } from './colours.js';

/** What the comparison of the documents tells lenient judging about boxes of the frame. */
export interface Hints {
  /** Native controls, which each browser draws in its own way. They are not compared. */
  forgiven: Box[];
  /** Browsers convert a video's colours differently, so these get a higher tolerance. */
  videos: Box[];
  /** Edges may be a few pixels apart here. */
  loose: Box[];
  /** The documents differ here, so any pixel that differs counts. */
  decided: Box[];
  /** The second side has what is in this box `by` so many pixels further on, for a reason that does not count. */
  moved: Array<Box & { by: Point }>;
}

export interface FramePair extends Hints {
  a: Raster;
  b: Raster;
  ignored: Box[];
  /** Boxes that may contain text. Only lenient judging uses them. */
  text: Box[];
}

export const NO_HINTS = noHints();
const VIDEO_NOISE = 24;
const BLANK = Uint8Array.of(128, 128, 128, 255);

export function noHints(): Hints {
  return { forgiven: [], videos: [], loose: [], decided: [], moved: [] };
}

/** One byte for each pixel of `area`, which is 1 where the pictures differ. `area` must lie inside both pictures. */
export function judgeArea(pair: FramePair, area: Box, rules: Rules): Uint8Array {
  const marks = new Uint8Array(area.width * area.height);
  const frame = rules.isLenient ? grow(snapOutward(area, CELL * factorOf(rules)), reachOf(rules)) : area;
  const shared = overlap(wholeOf(pair.a), wholeOf(pair.b))!;
  // Pictures that look alike on black and on white have the same transparency.
  for (const backdrop of rules.hasAlpha ? [0, 255] : [undefined]) {
    const [a, b] = [pair.a, pair.b].map((whole, side) => {
      const part = crop(whole, frame);
      if (side === 1) for (const box of pair.moved) moveBack(part, frame, whole, box);
      if (backdrop !== undefined) flatten(part, backdrop);
      for (const box of pair.ignored) fill(part, relativeTo(frame, box), BLANK);
      return part;
    }) as [Raster, Raster];
    if (a.data.equals(b.data)) continue;
    if (!rules.isLenient) {
      markStrictly(a, b, rules.tolerance, marks);
      continue;
    }
    const inFrame = (boxes: Box[]): Box[] => boxes.map((box) => relativeTo(frame, snapOutward(box)));
    markDecided(a, b, inFrame(pair.decided), relativeTo(frame, area), rules.tolerance, marks);
    for (const box of inFrame(pair.forgiven)) for (const each of [a, b]) fill(each, box, BLANK);
    for (const box of inFrame(pair.videos)) evenOut(a, b, box);
    const rasters = pairOf(a, b, relativeTo(frame, shared), inFrame(pair.text), inFrame(pair.loose), rules);
    markLeniently(rasters, relativeTo(frame, area), factorOf(rules), marks);
  }
  return marks;
}

/** The distance, in pixels, within which other pixels can affect the verdict on a pixel. */
export function reachOf(rules: Rules): number {
  return rules.isLenient ? MARGIN * factorOf(rules) : 0;
}

/** Fills `box` of a `part`, which shows the `frame` of a `whole` picture, from where the picture has that content. */
function moveBack(part: Raster, frame: Box, whole: Raster, { by, ...box }: Hints['moved'][number]): void {
  const shown = overlap(snapOutward(box), frame);
  const source = shown && overlap({ ...shown, x: shown.x + by.x, y: shown.y + by.y }, wholeOf(whole));
  if (source) paste(part, crop(whole, source), source.x - by.x - frame.x, source.y - by.y - frame.y);
}

function markStrictly(a: Raster, b: Raster, tolerance: number, marks: Uint8Array): void {
  const [first, second] = [wordsOf(a), wordsOf(b)];
  for (let at = 0; at < marks.length; at++) {
    if (first[at] !== second[at] && distance(a.data, at, b.data, at) > tolerance) marks[at] = 1;
  }
}

/** Gives `b` the colours of `a` where they are close. */
function evenOut(a: Raster, b: Raster, box: Box): void {
  const { x = 0, y = 0, width = 0, height = 0 } = overlap(box, wholeOf(a)) ?? {};
  const [first, second] = [wordsOf(a), wordsOf(b)];
  for (let row = y; row < y + height; row++) {
    for (let at = row * a.width + x; at < row * a.width + x + width; at++)
      if (distance(a.data, at, b.data, at) <= VIDEO_NOISE) second[at] = first[at]!;
  }
}

function markDecided(
  a: Raster,
  b: Raster,
  boxes: Box[],
  area: Box,
  tolerance: number,
  marks: Uint8Array,
): void {
  for (const { x, y, width, height } of boxes.flatMap((box) => overlap(box, area) ?? [])) {
    for (let row = y; row < y + height; row++) {
      for (let column = x, at = row * a.width + x; column < x + width; column++, at++)
        if (distance(a.data, at, b.data, at) > Math.max(tolerance, BROWSER_NOISE))
          marks[(row - area.y) * area.width + column - area.x] = 1;
    }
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
