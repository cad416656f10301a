import type { Box } from '../../system/boxes.js';
import { pixelsOf, type Image } from '../../system/images.js';

const TILE = 16;

/** A checksum for each tile of a picture. It is enough to tell where two pictures differ, at a 250th of their size. */
export interface Fingerprint {
  columns: number;
  sums: Uint32Array;
}

export async function fingerprintOf(image: Image): Promise<Fingerprint> {
  const bytes = await pixelsOf(image);
  const { width, height } = image;
  const pixels = new Uint32Array(bytes.buffer, bytes.byteOffset, width * height);
  const columns = Math.ceil(width / TILE);
  const sums = new Uint32Array(columns * Math.ceil(height / TILE));
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / TILE) * columns;
    for (let x = 0; x < width; x++) {
      const tile = row + Math.floor(x / TILE);
      const mixed = Math.imul(sums[tile]! ^ pixels[y * width + x]!, 0x9e3779b1);
      sums[tile] = mixed ^ (mixed >>> 15);
    }
  }
  return { columns, sums };
}

/** The box around the largest patch of tiles that differ, if any do. */
export function largestDifference(one: Fingerprint, other: Fingerprint): Box | undefined {
  const { columns } = one;
  const isAlike = other.columns === columns && other.sums.length === one.sums.length;
  const left = new Set(
    [...one.sums.keys()].filter((tile) => !isAlike || one.sums[tile] !== other.sums[tile]),
  );
  let largest: Array<{ x: number; y: number }> = [];
  for (const first of left) {
    left.delete(first);
    const patch = [{ x: first % columns, y: Math.floor(first / columns) }];
    for (const { x, y } of patch) {
      const beside = [
        { x: x - 1, y },
        { x: x + 1, y },
        { x, y: y - 1 },
        { x, y: y + 1 },
      ];
      patch.push(
        ...beside.filter((tile) => tile.x >= 0 && tile.x < columns && left.delete(tile.y * columns + tile.x)),
      );
    }
    if (patch.length > largest.length) largest = patch;
  }
  if (largest.length === 0) return undefined;
  const span = (axis: 'x' | 'y'): [number, number] => {
    const places = [...new Set(largest.map((tile) => tile[axis]))];
    return [Math.min(...places) * TILE, places.length * TILE];
  };
  const [[x, width], [y, height]] = [span('x'), span('y')];
  return { x, y, width, height };
}
