import { union, type Box } from '../../system/boxes.js';

/** The bounding box of the pixels that differ. With `entry`, only pixels that changed to that palette entry count. */
export function changedRegion(
  before: Uint8Array,
  after: Uint8Array,
  width: number,
  entry?: number,
): Box | undefined {
  let region: Box | undefined;
  const counts = (index: number): boolean =>
    before[index] !== after[index] && (entry === undefined || after[index] === entry);
  for (let y = 0, row = 0; row < after.length; y++, row += width) {
    if (Buffer.compare(before.subarray(row, row + width), after.subarray(row, row + width)) === 0) continue;
    let left = 0;
    let right = width;
    while (left < right && !counts(row + left)) left++;
    while (left < right && !counts(row + right - 1)) right--;
    if (left === right) continue;
    const span = { x: left, y, width: right - left, height: 1 };
    region = union(span, region ?? span);
  }
  return region;
}

export function crop(entries: Uint8Array, stride: number, { x, y, width, height }: Box): Uint8Array {
  const cropped = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * stride + x;
    cropped.set(entries.subarray(start, start + width), row * width);
  }
  return cropped;
}
