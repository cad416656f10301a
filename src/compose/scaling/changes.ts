import { bandBoxes, bandsOf } from '../../system/bands.js';
import { coalesce, wholeOf, type Box } from '../../system/boxes.js';
import type { Image } from '../../system/images.js';

const MOST_BOXES = 8;

/** Boxes that hold every pixel in which two raw images of one size differ. */
export function changedBoxes(before: Image | undefined, after: Image): Box[] {
  if (!before || before === after) return before ? [] : [wholeOf(after)];
  const [old, fresh] = [bandsOf(before), bandsOf(after)];
  const boxes: Box[] = [];
  for (const [index, { y, width, height }] of bandBoxes(after).entries()) {
    const [one, other] = [old[index]!, fresh[index]!];
    if (one === other || one.equals(other)) continue;
    const isSame = (from: number, to: number): boolean =>
      one.compare(other, 4 * from, 4 * to, 4 * from, 4 * to) === 0;
    let [left, right] = [width, width];
    for (let start = 0; start < height * width; start += width) {
      left = longest(left, (length) => isSame(start, start + length));
      right = longest(right, (length) => isSame(start + width - length, start + width));
    }
    const box = { x: left, y, width: width - left - right, height };
    const last = boxes.at(-1);
    if (last?.x === box.x && last.width === box.width && last.y + last.height === y) last.height += height;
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
