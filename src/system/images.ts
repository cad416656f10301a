import type { Sharp } from 'sharp';
import type { Box, Size } from './boxes.js';
import { jpegSize } from './image-formats.js';

export interface Image extends Size {
  /** `jpeg` is full-range BT.601, and `pam` is raw RGBA with straight alpha, behind a short header. */
  format: 'png' | 'jpeg' | 'pam';
  data: Buffer;
}

export function pngImage(base64: string): Image {
  const data = Buffer.from(base64, 'base64');
  return { format: 'png', data, width: data.readUInt32BE(16), height: data.readUInt32BE(20) };
}

export function jpegImage(base64: string): Image {
  const data = Buffer.from(base64, 'base64');
  return { format: 'jpeg', data, ...jpegSize(data)! };
}

/** A new raw image, and a view of its RGBA pixels for the caller to fill. */
export function blankPam({ width, height }: Size): { image: Image; pixels: Buffer } {
  const header = `P7\nWIDTH ${width}\nHEIGHT ${height}\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n`;
  // The pixels start at a multiple of 4, so that they can be read as 32-bit words.
  const skipped = -header.length & 3;
  const data = Buffer.allocUnsafeSlow(skipped + header.length + width * height * 4).subarray(skipped);
  data.write(header, 'latin1');
  return { image: { format: 'pam', data, width, height }, pixels: data.subarray(header.length) };
}

export function pamPixels({ data, width, height }: Image): Buffer {
  return data.subarray(data.length - width * height * 4);
}

/** Opens an image in sharp, which is loaded only when a run needs it. */
export async function openImage(image: Image): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  if (image.format !== 'pam') return sharp(image.data, { limitInputPixels: false });
  return sharp(pamPixels(image), {
    raw: { width: image.width, height: image.height, channels: 4 },
    limitInputPixels: false,
  });
}

export async function rawImage(picture: Sharp): Promise<Image> {
  const { data, info } = await picture.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const { image, pixels } = blankPam(info);
  data.copy(pixels);
  return image;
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
