import { pamPixels, type Image } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';

/** Raw pixels, and where they go. */
export interface Layer {
  image: Image;
  x: number;
  y: number;
}

/** Lays one RGBA pixel over another, with its alpha scaled by `cover`, and writes the result to `out`. */
export function blendPixel(
  top: Buffer,
  topAt: number,
  below: Buffer,
  out: Buffer,
  at: number,
  cover = 1,
): void {
  const share = (top[topAt + 3]! / 255) * cover;
  const rest = (below[at + 3]! / 255) * (1 - share);
  const alpha = share + rest;
  for (let channel = 0; channel < 3; channel++)
    out[at + channel] = (top[topAt + channel]! * share + below[at + channel]! * rest) / alpha + 0.5;
  out[at + 3] = alpha * 255 + 0.5;
}

/** Lays a layer over the part of `target` that is within `clip`. The layer's place counts from the corner of `clip`. */
export function blendLayer(target: Image, clip: Box, { image, x, y }: Layer): void {
  const [from, to] = [pamPixels(image), pamPixels(target)];
  const [left, right] = [Math.max(0, -x), Math.min(image.width, clip.width - x)];
  for (let row = Math.max(0, -y); row < Math.min(image.height, clip.height - y); row++) {
    const [source, start] = [row * image.width, (clip.y + y + row) * target.width + clip.x + x];
    for (let column = left; column < right; column++) {
      const at = (source + column) * 4;
      const place = (start + column) * 4;
      const alpha = from[at + 3]!;
      if (alpha === 0) continue;
      if (to[place + 3] !== 255) blendPixel(from, at, to, to, place);
      else {
        // The usual case, in whole numbers, because a highlight covers every pixel.
        const share = alpha * 257;
        to[place] = to[place]! + (((from[at]! - to[place]!) * share + 0x8000) >> 16);
        to[place + 1] = to[place + 1]! + (((from[at + 1]! - to[place + 1]!) * share + 0x8000) >> 16);
        to[place + 2] = to[place + 2]! + (((from[at + 2]! - to[place + 2]!) * share + 0x8000) >> 16);
      }
    }
  }
}

/** Replaces the pixels under a layer, which must fit. */
export function copyLayer(target: Image, { image, x, y }: Layer): void {
  const [from, to, rowBytes] = [pamPixels(image), pamPixels(target), image.width * 4];
  for (let row = 0; row < image.height; row++)
    from.copy(to, ((y + row) * target.width + x) * 4, row * rowBytes, (row + 1) * rowBytes);
}
