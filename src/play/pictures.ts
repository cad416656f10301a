import { openImage, pamPixels, rawImage, type Image } from '../driver/index.js';
import type { Box } from '../mocks/protocol.js';

export { openImage, pamPixels, rawImage };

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
