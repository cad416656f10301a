import type { Sharp } from 'sharp';
import type { Box, Size } from './boxes.js';
import { jpegSize } from './image-formats.js';

export interface Image extends Size {
  /** `jpeg` is full-range BT.601, and `raw` is RGBA with straight alpha. */
  format: 'png' | 'jpeg' | 'raw';
  data: Buffer;
  /** If a raw image has these, its `data` is put together from them on first use. See `bands.ts`. */
  bands?: Buffer[];
}

export function pngImage(base64: string): Image {
  const data = Buffer.from(base64, 'base64');
  return { format: 'png', data, width: data.readUInt32BE(16), height: data.readUInt32BE(20) };
}

export function jpegImage(base64: string): Image {
  const data = Buffer.from(base64, 'base64');
  return { format: 'jpeg', data, ...jpegSize(data)! };
}

/** A new raw image, for the caller to fill. */
export function blankImage({ width, height }: Size): Image {
  return { format: 'raw', width, height, data: Buffer.allocUnsafeSlow(width * height * 4) };
}

/** Opens an image in sharp, which is loaded only when a run needs it. */
export async function openImage(image: Image): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  if (image.format !== 'raw') return sharp(image.data, { limitInputPixels: false });
  return sharp(image.data, {
    raw: { width: image.width, height: image.height, channels: 4 },
    limitInputPixels: false,
  });
}

export async function rawImage(picture: Sharp): Promise<Image> {
  const { data, info } = await picture.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { format: 'raw', width: info.width, height: info.height, data };
}

/** The RGBA pixels of an image in any format. */
export async function pixelsOf(image: Image): Promise<Buffer> {
  return (await openImage(image)).ensureAlpha().raw().toBuffer();
}

export async function cropImage(image: Image, { x, y, width, height }: Box): Promise<Image> {
  return rawImage((await openImage(image)).extract({ left: x, top: y, width, height }));
}

export async function toPng(image: Image): Promise<Buffer> {
  return image.format === 'png'
    ? image.data
    : (await openImage(image)).png({ compressionLevel: 1 }).toBuffer();
}

/** Wraps a conversion so that an unchanged frame is not converted again, and stays recognisable as unchanged. */
export function oncePerImage<Result>(convert: (image: Image) => Result): (image: Image) => Result {
  let last: { image: Image; result: Result } | undefined;
  return (image) => {
    if (last?.image !== image) last = { image, result: convert(image) };
    return last.result;
  };
}

export async function haveSamePixels(one: Image, other: Image): Promise<boolean> {
  if (one.data.equals(other.data)) return true;
  if (one.format !== other.format || one.width !== other.width) return false;
  return (await pixelsOf(one)).equals(await pixelsOf(other));
}
