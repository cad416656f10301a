import { blankRaster, wordsOf, type Raster } from './raster.js';

const EVEN_BYTES = 0x00ff00ff;

/** Averages squares of `factor` pixels a side. `factor` is at most 16, and must divide the width and the height. */
export function shrink(raster: Raster, factor: number): Raster {
  if (factor === 1) return raster;
  const small = blankRaster({ width: raster.width / factor, height: raster.height / factor });
  const [source, target] = [wordsOf(raster), wordsOf(small)];
  const share = 1 / (factor * factor);
  for (let y = 0, at = 0; y < small.height; y++) {
    for (let x = 0; x < small.width; x++) {
      // Each sum holds two channels.
      let even = 0;
      let odd = 0;
      for (let row = 0; row < factor; row++) {
        const start = (y * factor + row) * raster.width + x * factor;
        for (let from = start; from < start + factor; from++) {
          even = (even + (source[from]! & EVEN_BYTES)) | 0;
          odd = (odd + ((source[from]! >>> 8) & EVEN_BYTES)) | 0;
        }
      }
      target[at++] =
        ((even & 0xffff) * share + 0.5) |
        (((odd & 0xffff) * share + 0.5) << 8) |
        (((even >>> 16) * share + 0.5) << 16) |
        (((odd >>> 16) * share + 0.5) << 24);
    }
  }
  return small;
}

/** Composites the picture onto the grey level `backdrop`, from 0 to 255, in place. */
export function flatten({ data }: Raster, backdrop: number): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3]!;
    if (alpha === 255) continue;
    for (let channel = at; channel < at + 3; channel++)
      data[channel] = (data[channel]! * alpha + backdrop * (255 - alpha) + 127) / 255;
    data[at + 3] = 255;
  }
}
