import type { ClockedPage } from '../clocked-page/index.js';
import { scaled, type Box } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import type { Image } from '../system/images.js';
import { whyNot } from './selectors.js';

/** Where the `--selector` element is in the picture, in whole device pixels. */
export async function cropBox(page: ClockedPage, selector: string, picture: Image): Promise<Box> {
  const located = await page.ask(`cropping to "${selector}"`, 'locate', selector, false);
  if (located.state !== 'visible') {
    throw new RecordingError(
      `Cannot crop to "${selector}". ${whyNot(located)} If it comes later, add --wait-for.`,
    );
  }
  const scale = picture.width / page.viewport.width;
  const { x, y, width, height } = located.box;
  const edges = [x, y, x + width, y + height].map((edge) => Math.round(edge * scale));
  const [left = 0, top = 0, right = 0, bottom = 0] = edges.map((edge, index) =>
    Math.min(Math.max(edge, 0), index % 2 ? picture.height : picture.width),
  );
  if (right <= left || bottom <= top)
    throw new RecordingError(
      `Cannot crop to "${selector}": no part of it is in the viewport. Try a larger --size.`,
    );
  if (String([left, top, right, bottom]) !== String(edges)) {
    page.warn(
      'cut-off',
      `"${selector}" (${Math.ceil(width)}x${Math.ceil(height)}) does not fit in the viewport, so part of it is cut off. Try a larger --size.`,
    );
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The crop stays where it was in frame 0. Returns true if it has warned that the element has not. */
export async function warnIfOutside(
  page: ClockedPage,
  selector: string,
  crop: Box,
  picture: Image,
): Promise<boolean> {
  const located = await page.ask(`cropping to "${selector}"`, 'locate', selector, false);
  if (located.state !== 'visible') return false;
  const { x, y, width, height } = scaled(located.box, picture.width / page.viewport.width);
  const beyond = Math.max(
    crop.x - x,
    crop.y - y,
    x + width - crop.x - crop.width,
    y + height - crop.y - crop.height,
  );
  // The crop's edges are rounded.
  if (beyond <= 1) return false;
  page.warn(
    'cut-off',
    `"${selector}" grows or moves out of its crop, because the crop stays where it was in frame 0. Use a scene's "crop" instead, which holds the element at its largest.`,
  );
  return true;
}
