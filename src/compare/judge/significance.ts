import { CELL, SURE, type RasterPair } from './raster-pair.js';

const FEWEST_MARKS = 8;
const THINNEST = 3;

/**
 * Whether a mark counts. A lone pixel does not. Nor do specks and thin strips in text: where something covers part of a
 * line of text, the browser that draws the letters a pixel higher shows one more row of them.
 */
export function isSignificant({ a: { width }, isText, marks }: RasterPair, at: number): boolean {
  // In text, even sure marks need several neighbours, because browsers leave different gaps in an underline.
  const enough = !isText[at] ? 2 : marks[at] === SURE ? CELL + 2 : Infinity;
  let rows = 0;
  let columns = 0;
  let found = 0;
  for (let y = -CELL; y <= CELL; y++) {
    for (let x = -CELL; x <= CELL; x++) {
      if (!marks[at + y * width + x]) continue;
      rows |= 1 << (y + CELL);
      columns |= 1 << (x + CELL);
      found++;
      if (found >= enough) return true;
      if (found >= FEWEST_MARKS && Math.min(bitsIn(rows), bitsIn(columns)) >= THINNEST) return true;
    }
  }
  return false;
}

function bitsIn(bits: number): number {
  return bits === 0 ? 0 : 1 + bitsIn(bits & (bits - 1));
}
