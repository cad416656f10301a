import type { Sharp } from 'sharp';
import { coalesce, overlap, wholeOf, type Box, type Size } from '../../system/boxes.js';
import { Grid } from './grid.js';

/** RGBA pixels with straight alpha. */
export interface Raster extends Size {
  data: Buffer;
}

const TILE = 16;
const MOST_CHANGED_BOXES = 6;

export function blankRaster({ width, height }: Size): Raster {
  return { width, height, data: Buffer.alloc(width * height * 4) };
}

/** A copy of `box`, which is transparent where it reaches beyond the picture. */
export function crop(raster: Raster, box: Box): Raster {
  const part = blankRaster(box);
  paste(part, raster, -box.x, -box.y);
  return part;
}

export function paste(target: Raster, source: Raster, x: number, y: number): void {
  const box = overlap(wholeOf(target), { x, y, width: source.width, height: source.height });
  for (let row = 0; box && row < box.height; row++) {
    const from = ((box.y + row - y) * source.width + box.x - x) * 4;
    source.data.copy(target.data, ((box.y + row) * target.width + box.x) * 4, from, from + box.width * 4);
  }
}

export function fill(target: Raster, area: Box, rgba: Uint8Array): void {
  const box = overlap(wholeOf(target), area);
  for (let row = 0; box && row < box.height; row++) {
    const from = ((box.y + row) * target.width + box.x) * 4;
    target.data.fill(rgba, from, from + box.width * 4);
  }
}

/** A few boxes that hold every pixel in which two pictures of one size differ. */
export function changedBoxes(before: Raster | undefined, after: Raster): Box[] {
  if (!before) return [wholeOf(after)];
  const { width, height } = after;
  const differs = (from: number, pixels: number): boolean =>
    before.data.compare(after.data, from * 4, (from + pixels) * 4, from * 4, (from + pixels) * 4) !== 0;
  const grid = new Grid(after, TILE);
  const [old, fresh] = [wordsOf(before), wordsOf(after)];
  for (let y = 0; y < height; y++) {
    if (!differs(y * width, width)) continue;
    const top = y - (y % TILE);
    for (let x = 0; x < width; x++) {
      if (old[y * width + x] === fresh[y * width + x]) continue;
      x -= x % TILE;
      if (!grid.has(x, y))
        grid.add({ x, y: top, width: Math.min(TILE, width - x), height: Math.min(TILE, height - top) });
      x += TILE - 1;
    }
  }
  return coalesce(grid.groups(), MOST_CHANGED_BOXES);
}

/** A view of the pixels as one 32-bit integer each. */
export function wordsOf({ data }: Raster): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset, data.length / 4);
}

export async function rasterOf(picture: Sharp): Promise<Raster> {
  const { data, info } = await picture.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

export async function decode(file: Buffer): Promise<Raster> {
  const { default: sharp } = await import('sharp');
  return rasterOf(sharp(file, { limitInputPixels: false }));
}

export async function toSharp({ width, height, data }: Raster): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}
