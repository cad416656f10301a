import type { OverlayOptions } from 'sharp';
import { BAND_ROWS } from '../system/bands.js';
import { overlap, type Box } from '../system/boxes.js';
import { blankImage, openImage, rawImage, type Image } from '../system/images.js';

/** Raw pixels, and where they go. */
export interface Layer {
  image: Image;
  x: number;
  y: number;
  blend?: OverlayOptions['blend'];
}

export function boxOf({ image: { width, height }, x, y }: Layer): Box {
  return { x, y, width, height };
}

/** Replaces the pixels of `target` that `part` of `source` covers. */
export function copyLayer(source: Layer, target: Layer, part = boxOf(source)): void {
  const shared = overlap(part, boxOf(target));
  const [{ bands, width }, to] = [source.image, target.image.data];
  for (let y = shared?.y ?? 0; shared && y < shared.y + shared.height; y++) {
    const row = y - source.y;
    const from = bands?.[Math.floor(row / BAND_ROWS)] ?? source.image.data;
    const start = 4 * ((bands ? row % BAND_ROWS : row) * width + shared.x - source.x);
    const at = 4 * ((y - target.y) * target.image.width + shared.x - target.x);
    from.copy(to, at, start, start + 4 * shared.width);
  }
}

/** Lays `layers` over the part of `base` in `box`, with any of sharp's blends. */
export async function drawPatch(base: Layer, layers: Layer[], box: Box): Promise<Layer> {
  const partOf = (layer: Layer, part: Box): Image => {
    if (part.width === layer.image.width && part.height === layer.image.height) return layer.image;
    const image = blankImage(part);
    copyLayer(layer, { image, x: part.x, y: part.y });
    return image;
  };
  const over = layers.flatMap((layer): OverlayOptions[] => {
    const part = overlap(boxOf(layer), box);
    if (!part) return [];
    const raw = { width: part.width, height: part.height, channels: 4 } as const;
    return [
      {
        input: partOf(layer, part).data,
        raw,
        left: part.x - box.x,
        top: part.y - box.y,
        blend: layer.blend ?? 'over',
      },
    ];
  });
  return { image: await rawImage((await openImage(partOf(base, box))).composite(over)), x: box.x, y: box.y };
}
