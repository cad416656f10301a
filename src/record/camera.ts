import type { Image } from '../driver/index.js';
import type { Box } from '../mocks/protocol.js';
import type { Settings } from '../options/schema.js';
import { RecordingError } from '../system/errors.js';
import { cropBox } from './crop.js';
import { cropImage, oncePerImage, openImage, rawImage } from './pictures.js';
import type { Picture } from './script.js';
import type { Stage } from './stage.js';

/** Makes the function that takes the page's picture, cropped to `--selector`. */
export function cameraFor(stage: Stage, { selector, scale }: Settings): () => Promise<Picture> {
  let box: Box | undefined;
  const crop = oncePerImage((image) => cropImage(image, box!));
  return async () => {
    const whole = await stage.capture();
    checkSize(whole, stage, scale);
    if (!selector) return { image: whole, view: { x: 0, y: 0, scale } };
    box ??= await cropBox(stage, selector, whole);
    return { image: await crop(whole), view: { x: box.x / scale, y: box.y / scale, scale } };
  };
}

/** Makes the function that scales pictures to `--output-width`. */
export function resizerFor({ outputWidth }: Settings): (picture: Picture) => Promise<Picture> {
  const resize = oncePerImage(async (image) =>
    rawImage((await openImage(image)).resize({ width: outputWidth })),
  );
  return async ({ image, view }) => {
    if (outputWidth === undefined || outputWidth === image.width) return { image, view };
    return { image: await resize(image), view: { ...view, scale: (view.scale * outputWidth) / image.width } };
  };
}

/** A browser that cannot draw a large picture may hand over a smaller one. */
function checkSize({ width, height }: Image, { viewport }: Stage, scale: number): void {
  if (Math.abs(width - viewport.width * scale) < 1 && Math.abs(height - viewport.height * scale) < 1) return;
  const wanted = `${viewport.width * scale}x${viewport.height * scale}`;
  throw new RecordingError(
    `The browser drew ${width}x${height} pixels instead of ${wanted}. Try another --size or --scale.`,
  );
}
