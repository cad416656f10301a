import type { Sharp } from 'sharp';
import { blankPam, pamPixels, type Image } from '../driver/index.js';
import type { Box } from '../mocks/protocol.js';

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
