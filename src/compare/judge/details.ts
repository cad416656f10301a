import type { Raster } from '../pixels/raster.js';
import { CELL, distance, type RasterPair } from './raster-pair.js';

/** The margin around a cell, in pixels, that must match too. */
const SURROUND = 2;
const WINDOW = CELL + 2 * SURROUND;
/** The fraction of the contrast by which blurred details may differ. An edge that is one pixel off causes a third. */
const SHAPE_SLACK = 0.36;

/** Checks whether each picture's detail in a cell also appears in the other picture, in about the same place. */
export class DetailMatcher {
  private readonly verdicts = new Map<number, boolean>();
  private readonly offsets: number[];
  /** Tried first, because neighbouring letters usually moved the same way. */
  private lastOffset = 0;

  /** `drift` is how many pixels away the match may be. */
  constructor(
    private readonly pair: RasterPair,
    drift: number,
  ) {
    const span = Array.from({ length: 2 * drift + 1 }, (_, index) => index - drift);
    this.offsets = span
      .flatMap((y) => span.map((x) => ({ x, y })))
      .sort((one, other) => Math.hypot(one.x, one.y) - Math.hypot(other.x, other.y))
      .map(({ x, y }) => y * pair.a.width + x);
  }

  matches(left: number, top: number): boolean {
    const { a, b, tolerance } = this.pair;
    const corner = (top - SURROUND) * a.width + left - SURROUND;
    let verdict = this.verdicts.get(corner);
    if (verdict === undefined) {
      const slack = tolerance + SHAPE_SLACK * Math.max(contrastIn(a, corner), contrastIn(b, corner));
      verdict = this.isFound(a, b, corner, slack, 1) && this.isFound(b, a, corner, slack, -1);
      this.verdicts.set(corner, verdict);
    }
    return verdict;
  }

  private isFound(own: Raster, other: Raster, corner: number, slack: number, direction: number): boolean {
    const fits = (offset: number): boolean => fitsAt(own, other, corner, direction * offset, slack);
    const offset = fits(this.lastOffset) ? this.lastOffset : this.offsets.find(fits);
    this.lastOffset = offset ?? this.lastOffset;
    return offset !== undefined;
  }
}

function contrastIn({ data, width }: Raster, corner: number): number {
  let contrast = 0;
  for (let channel = 0; channel < 3; channel++) {
    let least = 255;
    let most = 0;
    for (let y = -1; y <= WINDOW; y++) {
      for (let x = -1; x <= WINDOW; x++) {
        const value = data[(corner + y * width + x) * 4 + channel]!;
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
    }
    contrast = Math.max(contrast, most - least);
  }
  return contrast;
}

/** True if no square of 3 by 3 pixels in the window differs by more than `slack` on average. */
function fitsAt(own: Raster, other: Raster, corner: number, offset: number, slack: number): boolean {
  const { width } = own;
  for (let y = 0; y < WINDOW; y++) {
    for (let at = corner + y * width; at < corner + y * width + WINDOW; at++) {
      if (distance(own.data, at, other.data, at + offset) <= slack) continue;
      for (let channel = 0; channel < 3; channel++) {
        let sum = 0;
        for (let row = at - width; row <= at + width; row += width) {
          for (let byte = (row - 1) * 4 + channel; byte <= (row + 1) * 4 + channel; byte += 4)
            sum += own.data[byte]! - other.data[byte + offset * 4]!;
        }
        if (Math.abs(sum) > 9 * slack) return false;
      }
    }
  }
  return true;
}
