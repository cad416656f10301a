import type { OverlayOptions } from 'sharp';
import { overlap, type Box } from '../system/boxes.js';
import { blankPam, openImage, pamPixels, rawImage, type Image } from '../system/images.js';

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
  const [from, to] = [pamPixels(source.image), pamPixels(target.image)];
  for (let row = 0; shared && row < shared.height; row++) {
    const startIn = ({ image, x, y }: Layer): number =>
      ((shared.y + row - y) * image.width + shared.x - x) * 4;
    from.copy(to, startIn(target), startIn(source), startIn(source) + shared.width * 4);
  }
}

/** Lays `layers` over the part of `base` in `box`, with any of sharp's blends. */
export async function drawPatch(base: Layer, layers: Layer[], box: Box): Promise<Layer> {
  const partOf = (layer: Layer, part: Box): Image => {
    if (part.width === layer.image.width && part.height === layer.image.height) return layer.image;
    const { image } = blankPam(part);
    copyLayer(layer, { image, x: part.x, y: part.y });
    return image;
  };
  const over = layers.flatMap((layer): OverlayOptions[] => {
    const part = overlap(boxOf(layer), box);
    if (!part) return [];
    const raw = { width: part.width, height: part.height, channels: 4 } as const;
    return [
      {
        input: pamPixels(partOf(layer, part)),
        raw,
        left: part.x - box.x,
        top: part.y - box.y,
        blend: layer.blend ?? 'over',
      },
    ];
  });
  return { image: await rawImage((await openImage(partOf(base, box))).composite(over)), x: box.x, y: box.y };
}
