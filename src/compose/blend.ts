import { overlap, wholeOf } from '../system/boxes.js';
import { blankPam, openImage, pamPixels, rawImage, type Image } from '../system/images.js';
import { boxOf, type Layer } from './patches.js';

const decoded = new WeakMap<Image, Promise<Image>>();

/** The image as raw pixels. It is decoded once, however many films use it. */
export async function asRaw(image: Image): Promise<Image> {
  if (image.format === 'pam') return image;
  if (!decoded.has(image)) decoded.set(image, openImage(image).then(rawImage));
  return decoded.get(image)!;
}

export function copyOf(source: Image): Image {
  const { image, pixels } = blankPam(source);
  pamPixels(source).copy(pixels);
  return image;
}

/** Lays a layer over the part of `target` that is `within` a box. `target` is changed. */
export function blendOver(target: Image, layer: Layer, opacity = 1, within = wholeOf(target)): void {
  const area = overlap(boxOf(layer), within);
  const [upper, lower] = [pamPixels(layer.image), pamPixels(target)];
  for (let y = area?.y ?? 0; area && y < area.y + area.height; y++) {
    let from = 4 * ((y - layer.y) * layer.image.width + area.x - layer.x);
    const start = 4 * (y * target.width + area.x);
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
  const [pixels, other] = [pamPixels(image), pamPixels(to)];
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
