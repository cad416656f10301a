import { coalesce, type Box } from '../../system/boxes.js';
import { pamPixels, type Image } from '../../system/images.js';

/** Rows are compared in bands of this height. */
const BAND = 32;
const MOST_BOXES = 8;

/** Boxes that hold every pixel in which two raw images of one size differ. */
export function changedBoxes(before: Image, after: Image): Box[] {
  const [one, other, { width, height }] = [pamPixels(before), pamPixels(after), after];
  const isSame = (from: number, to: number): boolean =>
    one.compare(other, 4 * from, 4 * to, 4 * from, 4 * to) === 0;
  const boxes: Box[] = [];
  for (let y = 0; y < height; y += BAND) {
    const rows = Math.min(BAND, height - y);
    if (isSame(y * width, (y + rows) * width)) continue;
    let [left, right] = [width, width];
    for (let start = y * width; start < (y + rows) * width; start += width) {
      left = longest(left, (length) => isSame(start, start + length));
      right = longest(right, (length) => isSame(start + width - length, start + width));
    }
    const box = { x: left, y, width: width - left - right, height: rows };
    const last = boxes.at(-1);
    if (last?.x === box.x && last.width === box.width && last.y + last.height === y) last.height += rows;
    else boxes.push(box);
  }
  return coalesce(boxes, MOST_BOXES);
}

/** The greatest length up to `most` that holds, given that every shorter one does too. */
function longest(most: number, holds: (length: number) => boolean): number {
  if (holds(most)) return most;
  let [good, bad] = [0, most];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
