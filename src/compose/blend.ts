import { overlap } from '../system/boxes.js';
import { blankImage, openImage, rawImage, type Image } from '../system/images.js';
import { boxOf, type Layer } from './patches.js';

const decoded = new WeakMap<Image, Promise<Image>>();

/** The image as raw pixels. It is decoded once, however many films use it. */
export async function asRaw(image: Image): Promise<Image> {
  if (image.format === 'raw') return image;
  if (!decoded.has(image)) decoded.set(image, openImage(image).then(rawImage));
  return decoded.get(image)!;
}

export function copyOf(source: Image): Image {
  const image = blankImage(source);
  source.data.copy(image.data);
  return image;
}

/** Lays a layer over the part of `target` that is `within` a box. `target` is changed. */
export function blendOver(target: Layer, layer: Layer, opacity = 1, within = boxOf(target)): void {
  const shared = overlap(boxOf(layer), boxOf(target));
  const area = shared && overlap(shared, within);
  const [upper, lower] = [layer.image.data, target.image.data];
  for (let y = area?.y ?? 0; area && y < area.y + area.height; y++) {
    let from = 4 * ((y - layer.y) * layer.image.width + area.x - layer.x);
    const start = 4 * ((y - target.y) * target.image.width + area.x - target.x);
    for (let to = start; to < start + 4 * area.width; to += 4, from += 4) {
      const cover = upper[from + 3]! * opacity;
      if (cover > 0) mixPixel(lower, to, lower[to + 3]! * (1 - cover / 255), upper, from, cover);
    }
  }
}

/** A cross-fade that has gone `share` of the way. At either end it is that image itself. */
export function crossFade(from: Image, to: Image, share: number): Image {
  if (share <= 0 || share >= 1) return share <= 0 ? from : to;
  const image = copyOf(from);
  const [pixels, other] = [image.data, to.data];
  for (let at = 0; at < pixels.length; at += 4)
    mixPixel(pixels, at, pixels[at + 3]! * (1 - share), other, at, other[at + 3]! * share);
  return image;
}

/** Colours count by their alpha, so that the colour of a transparent pixel never shows. */
function mixPixel(
  target: Buffer,
  to: number,
  kept: number,
  source: Buffer,
  from: number,
  added: number,
): void {
  const share = added > 0 ? added / (kept + added) : 0;
  for (let channel = 0; channel < 3; channel++)
    target[to + channel]! += (source[from + channel]! - target[to + channel]!) * share + 0.5;
  target[to + 3] = kept + added + 0.5;
}

export function premultiply(pixels: Buffer): void {
  for (let at = 0; at < pixels.length; at += 4) {
    const alpha = pixels[at + 3]!;
    for (let channel = at; alpha < 255 && channel < at + 3; channel++)
      pixels[channel] = (pixels[channel]! * alpha) / 255 + 0.5;
  }
}

export function unpremultiply(pixels: Buffer): void {
  for (let at = 0; at < pixels.length; at += 4) {
    const alpha = pixels[at + 3]!;
    for (let channel = at; alpha < 255 && channel < at + 3; channel++)
      pixels[channel] = alpha && Math.min(255, (pixels[channel]! * 255) / alpha + 0.5);
  }
}
