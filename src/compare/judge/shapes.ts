import { wordsOf, type Raster } from '../pixels/raster.js';
import { DetailMatcher } from './details.js';
import {
  CELL,
  depthIn,
  distance,
  INNER_MARGIN,
  LIKELY,
  SURE,
  TEXT_DRIFT,
  type RasterPair,
} from './raster-pair.js';

/** A square of one colour with at least this side is a filled area, and not part of a letter or a bullet. */
const SOLID_SIDE = 6;
/** The levels by which a filled area's colour may vary, as in a gradient. */
const MOST_UNEVEN = 12;
/** Browsers blur shadows differently. A pixel may be off by this many times the range of the colours around it. */
const SLOPE_SLACK = 1;
/** Anti-aliasing can spread a dot over four pixels, which leaves each a quarter of its contrast. */
const MOST_FADING = 3;
const EDGE_DRIFT = 4;
/** No letter has a horizontal stroke that extends this far on both sides of a pixel. */
const HALF_LINE_PX = 8;

/**
 * Marks pixels whose colour the other picture does not have within one pixel. Text gets more slack, because each
 * browser fits letters to the pixel grid (hinting) in its own way.
 */
export function markShapes(pair: RasterPair): void {
  const { a, b, picture, tolerance, isText, isLoose, marks } = pair;
  const [first, second] = [wordsOf(a), wordsOf(b)];
  const [shapes, letters] = [new DetailMatcher(pair, 1), new DetailMatcher(pair, TEXT_DRIFT)];
  for (let y = INNER_MARGIN; y < a.height - INNER_MARGIN; y++) {
    for (let x = INNER_MARGIN, at = y * a.width + x; x < a.width - INNER_MARGIN; x++, at++) {
      if (first[at] === second[at]) continue;
      const gap = distance(a.data, at, b.data, at);
      if (gap <= tolerance) continue;
      const isNewInA = standsOut(a, b, at, 1, tolerance, SLOPE_SLACK);
      const isNewInB = standsOut(b, a, at, 1, tolerance, SLOPE_SLACK);
      // At the edge, a pixel's match may lie outside the picture.
      if (!(isNewInA || isNewInB) || depthIn(picture, x, y) < 1) continue;

      const isMovedEdge = (own: Raster, other: Raster): boolean =>
        !standsOut(own, other, at, EDGE_DRIFT, tolerance, SLOPE_SLACK);
      if (isLoose[at] && isMovedEdge(a, b) && isMovedEdge(b, a)) continue;

      const uneven = Math.min(MOST_UNEVEN, gap / 2);
      const isSure =
        (isSolid(a, at, uneven) && isSolid(b, at, uneven)) ||
        (isNewInA && !isLoose[at] && isMissingLine(a, b, at, gap)) ||
        (isNewInB && !isLoose[at] && isMissingLine(b, a, at, gap));
      if (isSure) marks[at] = SURE;
      const drift = isText[at] ? TEXT_DRIFT : 1;
      if (marks[at] || depthIn(picture, x, y) < drift) continue;
      const isAlone =
        (isNewInA && standsOut(a, b, at, drift, 2 * tolerance, MOST_FADING)) ||
        (isNewInB && standsOut(b, a, at, drift, 2 * tolerance, MOST_FADING));
      if (isAlone || !(isText[at] ? letters : shapes).matches(x - (x % CELL), y - (y % CELL)))
        marks[at] = LIKELY;
    }
  }
}

/** True if the pixel is outside the range of `other`'s colours within `radius`, by over `slack` times that range. */
function standsOut(
  own: Raster,
  other: Raster,
  at: number,
  radius: number,
  tolerance: number,
  slack: number,
): boolean {
  const { data, width } = other;
  for (let channel = 0; channel < 3; channel++) {
    const value = own.data[at * 4 + channel]!;
    let least = 255;
    let most = 0;
    let beyond = 0;
    for (let row = at - radius * width; row <= at + radius * width; row += width) {
      for (let byte = (row - radius) * 4 + channel; byte <= (row + radius) * 4 + channel; byte += 4) {
        least = Math.min(least, data[byte]!);
        most = Math.max(most, data[byte]!);
      }
      beyond = Math.max(least - value, value - most) - tolerance - slack * (most - least);
      if (beyond <= 0) break;
    }
    if (beyond > 0) return true;
  }
  return false;
}

/** True if the pixel is a corner of a square of about the same colour. */
function isSolid({ data, width }: Raster, at: number, uneven: number): boolean {
  for (let corner = 0; corner < 4; corner++) {
    const across = corner & 1 ? 1 : -1;
    const down = corner & 2 ? width : -width;
    let isEven = true;
    for (let y = SOLID_SIDE - 1; isEven && y >= 0; y--) {
      for (let x = SOLID_SIDE - 1; isEven && x >= 0; x--)
        isEven = distance(data, at, data, at + y * down + x * across) <= uneven;
    }
    if (isEven) return true;
  }
  return false;
}

/** True if the pixel is on a horizontal line, such as an underline, that the other picture has nowhere nearby. */
function isMissingLine(own: Raster, other: Raster, at: number, gap: number): boolean {
  if (gap < MOST_UNEVEN || !isRowLike(own, at, own, at, gap / 8) || !isRowLike(other, at, other, at, gap / 8))
    return false;
  for (let rows = -TEXT_DRIFT; rows <= TEXT_DRIFT; rows++)
    if (isRowLike(other, at + rows * own.width, own, at, 0.75 * gap)) return false;
  return true;
}

/** True if the whole row around `middle` has about the colour of `model`'s pixel `at`. */
function isRowLike({ data }: Raster, middle: number, model: Raster, at: number, slack: number): boolean {
  for (let pixel = middle - HALF_LINE_PX; pixel <= middle + HALF_LINE_PX; pixel++)
    if (distance(model.data, at, data, pixel) > slack) return false;
  return true;
}
