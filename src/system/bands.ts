// Most frames differ from the one before in a few rows. So a raw frame is kept as bands of rows, and shares those
// that have not changed. Each stage then copies, compares or stores only the others.
import { overlap, type Box, type Size } from './boxes.js';
import type { Image } from './images.js';

export const BAND_ROWS = 32;

/** How an image came from the one before. */
interface Succession {
  before: WeakRef<Image>;
  /** The bands of that image which this one no longer has. */
  replaced: Buffer[];
  /** The memory that the whole series may use again. */
  free: Buffer[];
}

const successions = new WeakMap<Image, Succession>();
const recycled = new WeakSet<Buffer>();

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

function bandedImage({ width, height }: Size, given: Buffer[] | (() => Buffer[])): Image {
  let [bands, data]: [Buffer[]?, Buffer?] = [];
  return {
    ...{ format: 'raw', width, height },
    get bands() {
      bands ??= Array.isArray(given) ? given : given();
      if (bands.some((band) => recycled.has(band)))
        throw new Error('A frame is used after its memory was recycled.');
      return bands;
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
  const free = (last && successions.get(last)?.free) ?? [];
  const bands = bandBoxes(size).map((band, index) => {
    if (last && !changed.some((box) => overlap(box, band))) return before[index]!;
    const bytes = 4 * band.width * band.height;
    const place = free.findLastIndex(({ length }) => length === bytes);
    const pixels = place < 0 ? Buffer.allocUnsafeSlow(bytes) : free.splice(place, 1)[0]!;
    draw(pixels, band);
    return before[index]?.equals(pixels) ? (free.push(pixels), before[index]) : pixels;
  });
  const replaced = before.filter((band, index) => band !== bands[index]);
  if (last && replaced.length === 0) return last;
  // No function here: it would keep `last` alive, and so every image before that.
  const image = bandedImage(size, bands);
  successions.set(image, { before: new WeakRef(last ?? image), replaced, free });
  return image;
}

/** An image that `redraw` makes only when its pixels are first needed. */
export function redrawnLater(size: Size, redraw: () => Image): Image {
  const image = bandedImage(size, () => {
    const made = redraw();
    successions.set(image, successions.get(made)!);
    return made.bands!;
  });
  return image;
}

/**
 * New memory for each frame costs more than all else that is done to it. So the last user of some series of images
 * lets later frames use the bands that have been replaced. Earlier images are void then, and using one throws.
 * Whoever keeps one must keep it as `lasting`.
 */
export class Recycler {
  private last: Image[] = [];

  /** Takes the latest image of each series. The ones before them stay whole until `unused` resolves. */
  async after(images: Image[], unused?: Promise<unknown>): Promise<void> {
    // After any other image than the one before, that one might still come again.
    const due = images.flatMap((image, place) => {
      const succession = successions.get(image);
      const before = this.last[place];
      return before && succession?.before.deref() === before ? succession : [];
    });
    this.last = images;
    await unused;
    for (const { replaced, free } of due)
      for (const band of replaced.splice(0)) {
        recycled.add(band);
        free.push(band.subarray());
      }
  }
}

/** The same picture, in memory of its own. */
export function lasting(image: Image): Image {
  const { format, width, height, data } = image;
  return image.bands ? { format, width, height, data } : image;
}
