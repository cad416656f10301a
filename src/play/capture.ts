import type { ClockedPage } from '../clocked-page/index.js';
import type { Settings } from '../options/schema.js';
import type { Box } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import { cropImage, oncePerImage, type Image } from '../system/images.js';
import { cropBox, warnIfOutside } from './crop.js';
import { captureFullPage } from './full-page.js';

/** Where the viewport is in an image: image pixel = (CSS pixel - x or y) × scale. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

/** An image, and the part of the page that it shows. */
export interface Picture {
  image: Image;
  view: View;
}

/** The part of the viewport that a picture shows, in CSS pixels. */
export function shownArea({ image, view: { x, y, scale } }: Picture): Box {
  return { x, y, width: image.width / scale, height: image.height / scale };
}

/** Makes the function that takes the page's picture, cropped to `--selector`. */
export function pictureTaker(
  page: ClockedPage,
  { selector, fullPage }: Settings,
): (doing: string) => Promise<Picture> {
  const { scale } = page;
  let box: Box | undefined;
  let [checked, hasLeft] = [undefined as Image | undefined, false];
  const crop = oncePerImage((image) => cropImage(image, box!));
  return async (doing) => {
    const whole = await page.capture(doing);
    checkSize(whole, page, scale);
    if (fullPage) return { image: await captureFullPage(page, whole, doing), view: { x: 0, y: 0, scale } };
    if (!selector) return { image: whole, view: { x: 0, y: 0, scale } };
    if (!box) box = await cropBox(page, selector, whole);
    else if (whole !== checked && !hasLeft) hasLeft = await warnIfOutside(page, selector, box, whole);
    checked = whole;
    return { image: await crop(whole), view: { x: box.x / scale, y: box.y / scale, scale } };
  };
}

/** A browser that cannot draw a large picture may return a smaller one without an error. */
function checkSize({ width, height }: Image, { viewport }: ClockedPage, scale: number): void {
  if (Math.abs(width - viewport.width * scale) < 1 && Math.abs(height - viewport.height * scale) < 1) return;
  const wanted = `${viewport.width * scale}x${viewport.height * scale}`;
  throw new RecordingError(
    `The browser drew ${width}x${height} pixels instead of ${wanted}. Try another --size or --scale.`,
  );
}
