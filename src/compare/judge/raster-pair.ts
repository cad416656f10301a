import { overlap, scaled, snapOutward, wholeOf, type Box } from '../../system/boxes.js';
import { wordsOf, type Raster } from '../pixels/raster.js';
import { shrink } from '../pixels/shrink.js';

export interface Rules {
  /** Tolerates the differences in how two browsers draw the same page. */
  isLenient: boolean;
  /** The largest difference in a colour channel that does not count, from 0 to 255. */
  tolerance: number;
  /** Image pixels per CSS pixel. */
  scale: number;
  hasAlpha: boolean;
  /** True if one side is WebKit, which draws text with lighter strokes. */
  hasThinText?: boolean;
}

/** The levels by which two browsers' rounding and dithering can change a flat colour. */
export const BROWSER_NOISE = 3;
/** Lenient judging works in square cells of this many pixels a side. */
export const CELL = 4;
/** The border of a `RasterPair` that is read but never marked, so that loops need no bounds checks. */
export const INNER_MARGIN = 3 * CELL;
/** The border around the area being judged. Marks in it count only as neighbours of marks inside the area. */
export const MARGIN = INNER_MARGIN + CELL;
/** How many pixels a letter or a list's bullet may be from its place in the other browser. */
export const TEXT_DRIFT = 4;

/** The values in `marks`. In text, a `LIKELY` pixel counts only with other marks around it. */
export const LIKELY = 1;
export const SURE = 2;

/** The same part of two pictures, made opaque, at about one pixel per CSS pixel. */
export interface RasterPair {
  a: Raster;
  b: Raster;
  /** The whole picture's box, in these rasters' coordinates. Outside it, its edge pixels are repeated. */
  picture: Box;
  tolerance: number;
  hasThinText?: boolean;
  /** Not 0 for each pixel that may show text. */
  isText: Uint8Array;
  /** Not 0 for each pixel near which edges may be a few pixels apart. */
  isLoose: Uint8Array;
  /** Not 0 for each pixel that differs. */
  marks: Uint8Array;
}

/** Modifies `a` and `b`. The boxes are in their pixels. */
export function pairOf(
  a: Raster,
  b: Raster,
  picture: Box,
  text: Box[],
  loose: Box[],
  rules: Rules,
): RasterPair {
  const factor = factorOf(rules);
  const [first, second] = [shrink(extendEdges(a, picture), factor), shrink(extendEdges(b, picture), factor)];
  const isText = maskOf(text, first, factor);
  return {
    a: first,
    b: second,
    picture: scaled(picture, 1 / factor),
    tolerance: Math.max(BROWSER_NOISE, rules.tolerance),
    hasThinText: rules.hasThinText,
    isText,
    isLoose: maskOf(loose, first, factor),
    marks: new Uint8Array(isText.length),
  };
}

function maskOf(boxes: Box[], raster: Raster, factor: number): Uint8Array {
  const mask = new Uint8Array(raster.width * raster.height);
  for (const each of boxes) {
    const box = overlap(scaled(snapOutward(each, factor), 1 / factor), wholeOf(raster));
    for (let row = 0; box && row < box.height; row++) {
      const start = Math.round((box.y + row) * raster.width + box.x);
      mask.fill(1, start, start + Math.round(box.width));
    }
  }
  return mask;
}

/** The factor by which lenient judging shrinks pictures to about CSS pixels, the unit in which browsers place text. */
export function factorOf({ scale }: Rules): number {
  return Math.max(1, Math.round(scale));
}

/** The largest difference in a colour channel between two pixels. */
export function distance(a: Uint8Array, inA: number, b: Uint8Array, inB: number): number {
  return Math.max(
    Math.abs(a[inA * 4]! - b[inB * 4]!),
    Math.abs(a[inA * 4 + 1]! - b[inB * 4 + 1]!),
    Math.abs(a[inA * 4 + 2]! - b[inB * 4 + 2]!),
  );
}

/** How many pixels lie between this one and the nearest edge of the picture. */
export function depthIn(picture: Box, x: number, y: number): number {
  const { x: left, y: top, width, height } = picture;
  return Math.min(x - left, y - top, left + width - 1 - x, top + height - 1 - y);
}

/** Repeats the outermost pixels of `picture` over the rest of the raster, in place. */
function extendEdges(raster: Raster, picture: Box): Raster {
  const { width, height } = raster;
  const inside = overlap(picture, wholeOf(raster))!;
  const [right, bottom] = [inside.x + inside.width, inside.y + inside.height];
  const words = wordsOf(raster);
  for (let row = inside.y * width; row < bottom * width; row += width) {
    words.fill(words[row + inside.x]!, row, row + inside.x);
    words.fill(words[row + right - 1]!, row + right, row + width);
  }
  for (let y = 0; y < height; y++) {
    const nearest = Math.min(Math.max(y, inside.y), bottom - 1);
    if (nearest !== y) words.copyWithin(y * width, nearest * width, (nearest + 1) * width);
  }
  return raster;
}
