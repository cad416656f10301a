import type { Raster } from '../pixels/raster.js';
import { shrink } from '../pixels/shrink.js';
import { CELL, depthIn, distance, INNER_MARGIN, LIKELY, type RasterPair } from './raster-pair.js';

/** Brightness and two colour differences, as weights of red, green and blue. Anti-aliasing adds no new hue. */
const COMPONENTS = [
  [0.3, 0.5, 0.2],
  [1, -1, 0],
  [0, -1, 1],
] as const;
/** Browsers draw strokes with different weights. This much is tolerated, as a fraction of the nearby contrast. */
const WEIGHT_SLACK = { usual: 0.25, withThinText: 0.45 };
/** No marks this close to the picture's edge, where content that is one pixel off changes the blurred colour. */
const EDGE = 2 * CELL;

/**
 * Blurs both pictures until text is unreadable, and marks where they still differ. That finds a wrong colour or weight
 * in strokes so thin that none of their pixels has the full colour.
 */
export function markColours(pair: RasterPair): void {
  const [a, b] = [shrink(pair.a, CELL), shrink(pair.b, CELL)];
  const border = INNER_MARGIN / CELL;
  for (const weights of COMPONENTS) {
    const [first, second] = [blurred(a, weights), blurred(b, weights)];
    for (let y = border; y < a.height - border; y++) {
      for (let x = border; x < a.width - border; x++) {
        const at = y * a.width + x;
        if (Math.abs(first[at]! - second[at]!) <= pair.tolerance) continue;
        const beyond =
          Math.max(excess(first[at]!, second, at, a.width), excess(second[at]!, first, at, a.width)) -
          pair.tolerance;
        if (beyond <= 0) continue;
        const contrast = Math.max(contrastAround(first, at, a.width), contrastAround(second, at, a.width));
        if (beyond > WEIGHT_SLACK[pair.hasThinText ? 'withThinText' : 'usual'] * contrast)
          markCell(pair, x * CELL, y * CELL);
      }
    }
  }
}

function blurred({ data, width, height }: Raster, [red, green, blue]: readonly number[]): Float32Array {
  const [plane, across] = [new Float32Array(width * height), new Float32Array(width * height)];
  for (let at = 0; at < plane.length; at++)
    plane[at] = red! * data[at * 4]! + green! * data[at * 4 + 1]! + blue! * data[at * 4 + 2]!;
  for (let at = 1; at < plane.length - 1; at++) across[at] = plane[at - 1]! + 2 * plane[at]! + plane[at + 1]!;
  for (let at = width; at < plane.length - width; at++)
    plane[at] = (across[at - width]! + 2 * across[at]! + across[at + width]!) / 16;
  return plane;
}

/** How far `value` lies outside the range of the values in a cell and its neighbours. */
function excess(value: number, plane: Float32Array, at: number, width: number): number {
  const [least, most] = extremes(plane, at, width, 1);
  return Math.max(least - value, value - most);
}

function contrastAround(plane: Float32Array, at: number, width: number): number {
  const [least, most] = extremes(plane, at, width, 2);
  return most - least;
}

function extremes(plane: Float32Array, at: number, width: number, radius: number): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let row = at - radius * width; row <= at + radius * width; row += width) {
    for (let cell = row - radius; cell <= row + radius; cell++) {
      if (plane[cell]! < least) least = plane[cell]!;
      if (plane[cell]! > most) most = plane[cell]!;
    }
  }
  return [least, most];
}

function markCell({ a, b, picture, tolerance, marks }: RasterPair, left: number, top: number): void {
  if (Math.min(depthIn(picture, left, top), depthIn(picture, left + CELL - 1, top + CELL - 1)) < EDGE) return;
  for (let y = top; y < top + CELL; y++) {
    for (let at = y * a.width + left; at < y * a.width + left + CELL; at++)
      if (distance(a.data, at, b.data, at) > tolerance) marks[at] = LIKELY;
  }
}
