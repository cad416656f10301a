import { overlap, scaled, snapOutward, wholeOf, type Box } from '../pixels/boxes.js';
import { wordsOf, type Raster } from '../pixels/raster.js';
import { shrink } from '../pixels/shrink.js';

export interface Rules {
  /** Forgives what two browsers draw differently for the same page. */
  isLenient: boolean;
  /** The largest difference in a colour channel that does not count, from 0 to 255. */
  tolerance: number;
  /** Image pixels per CSS pixel. */
  scale: number;
  hasAlpha: boolean;
  /** One side is WebKit, whose strokes are lighter. */
  hasThinText?: boolean;
}

/** What two browsers' rounding and dithering may add to a flat colour. */
export const BROWSER_NOISE = 3;
/** The side of the squares that lenient judging works in. */
export const CELL = 4;
/** The border of a `RasterPair`, which is looked at but not judged, so that no loop checks its bounds. */
export const INNER_MARGIN = 3 * CELL;
/** Marks within this border count only as neighbours of those further in. */
export const MARGIN = INNER_MARGIN + CELL;
/** How far a letter or a list's bullet may sit from its place in the other browser. */
export const TEXT_DRIFT = 4;

/** The values in `marks`. In text, a `LIKELY` pixel counts only with other marks around it. */
export const LIKELY = 1;
export const SURE = 2;

/** The same opaque part of two pictures, at about one pixel per CSS pixel. */
export interface RasterPair {
  a: Raster;
  b: Raster;
  /** Where the whole picture lies. Beyond it, its edge is repeated. */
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

/** Browsers place text by CSS pixels, so lenient judging looks at pictures of about that resolution. */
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
