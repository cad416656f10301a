/** `right` and `bottom` are exclusive. */
export interface Region {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** The bounding box of the pixels that differ. With `entry`, only pixels that changed to that palette entry count. */
export function changedRegion(
  before: Uint8Array,
  after: Uint8Array,
  width: number,
  entry?: number,
): Region | undefined {
  let region: Region | undefined;
  const counts = (index: number): boolean =>
    before[index] !== after[index] && (entry === undefined || after[index] === entry);
  for (let top = 0, row = 0; row < after.length; top++, row += width) {
    if (Buffer.compare(before.subarray(row, row + width), after.subarray(row, row + width)) === 0) continue;
    let left = 0;
    let right = width;
    while (left < right && !counts(row + left)) left++;
    while (left < right && !counts(row + right - 1)) right--;
    if (left < right) region = union({ left, top, right, bottom: top + 1 }, region);
  }
  return region;
}

export function union(one: Region, other: Region = one): Region {
  return {
    left: Math.min(one.left, other.left),
    top: Math.min(one.top, other.top),
    right: Math.max(one.right, other.right),
    bottom: Math.max(one.bottom, other.bottom),
  };
}

export function crop(entries: Uint8Array, width: number, { left, top, right, bottom }: Region): Uint8Array {
  const cropped = new Uint8Array((right - left) * (bottom - top));
  for (let y = top; y < bottom; y++) {
    cropped.set(entries.subarray(y * width + left, y * width + right), (y - top) * (right - left));
  }
  return cropped;
}
