import type { ClockedPage } from '../clocked-page/index.js';
import type { Settings } from '../options/schema.js';
import type { Box } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import { cropImage, oncePerImage, type Image } from '../system/images.js';
import { cropBox, warnIfOutside } from './selector-crop.js';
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

/** The part of a picture that shows this area of the viewport, which must be inside it. */
export async function cutTo({ image, view }: Picture, area: Box): Promise<Picture> {
  const edge = (at: number, axis: 'x' | 'y'): number => Math.round((at - view[axis]) * view.scale);
  const [x, y] = [
    Math.min(edge(area.x, 'x'), image.width - 1),
    Math.min(edge(area.y, 'y'), image.height - 1),
  ];
  const width = Math.max(1, Math.min(edge(area.x + area.width, 'x'), image.width) - x);
  const height = Math.max(1, Math.min(edge(area.y + area.height, 'y'), image.height) - y);
  return {
    image: await cropImage(image, { x, y, width, height }),
    view: { ...view, x: view.x + x / view.scale, y: view.y + y / view.scale },
  };
}

/** Makes the function that takes the page's picture, cropped to `--selector` unless just the viewport is wanted. */
export function pictureTaker(
  page: ClockedPage,
  { selector, fullPage }: Settings,
): (doing: string, isViewport?: boolean) => Promise<Picture> {
  const { scale } = page;
  let box: Box | undefined;
  let [checked, hasLeft] = [undefined as Image | undefined, false];
  const crop = oncePerImage((image) => cropImage(image, box!));
  return async (doing, isViewport) => {
    const whole = await page.capture(doing);
    checkSize(whole, page, scale);
    if (fullPage && !isViewport)
      return { image: await captureFullPage(page, whole, doing), view: { x: 0, y: 0, scale } };
    if (!selector || isViewport) return { image: whole, view: { x: 0, y: 0, scale } };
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
