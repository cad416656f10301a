// Most frames differ from the one before in a few rows. So a raw frame is kept as bands of rows, and shares those
// that have not changed. Each stage then copies, compares or stores only the others. A band is never changed.
import { overlap, type Box, type Size } from './boxes.js';
import type { Image } from './images.js';

export const BAND_ROWS = 32;

export function bandBoxes({ width, height }: Size): Box[] {
  return Array.from({ length: Math.ceil(height / BAND_ROWS) }, (_, index) => {
    const y = index * BAND_ROWS;
    return { x: 0, y, width, height: Math.min(BAND_ROWS, height - y) };
  });
}

/** Of any raw image. */
export function bandsOf(image: Image): Buffer[] {
  const rowBytes = 4 * image.width;
  return (
    image.bands ??
    bandBoxes(image).map(({ y, height }) => image.data.subarray(y * rowBytes, (y + height) * rowBytes))
  );
}

/** `load` is called when the pixels are first needed. */
export function bandedImage({ width, height }: Size, load: () => Buffer[]): Image {
  let [bands, data]: [Buffer[]?, Buffer?] = [];
  return {
    ...{ format: 'raw', width, height },
    get bands() {
      return (bands ??= load());
    },
    get data() {
      return (data ??= Buffer.concat(this.bands!));
    },
  };
}

/**
 * The frame after `last`. `draw` fills each band that meets a `changed` box, or every band of a first frame.
 * The result is `last` itself if all come out as they were.
 */
export function redrawn(
  last: Image | undefined,
  size: Size,
  changed: Box[],
  draw: (pixels: Buffer, band: Box) => void,
): Image {
  const before = last ? bandsOf(last) : [];
  let spare: Buffer | undefined;
  const bands = bandBoxes(size).map((band, index) => {
    if (last && !changed.some((box) => overlap(box, band))) return before[index]!;
    const bytes = 4 * band.width * band.height;
    const pixels = spare?.length === bytes ? spare : Buffer.allocUnsafeSlow(bytes);
    draw(pixels, band);
    spare = before[index]?.equals(pixels) ? pixels : undefined;
    return spare ? before[index]! : pixels;
  });
  return last && bands.every((band, index) => band === before[index]) ? last : bandedImage(size, () => bands);
}
