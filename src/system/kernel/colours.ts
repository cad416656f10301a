/** Turns BGRX into opaque RGBA in place, four pixels at a time. */
export function toRgba(start: usize, end: usize): void {
  const opaque = i32x4.splat(0xff000000);
  for (let at = start; at < end; at += 16) {
    const bgrx = v128.load(at);
    const rgbx = i8x16.shuffle(bgrx, bgrx, 2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15);
    v128.store(at, v128.or(rgbx, opaque));
  }
}

/**
 * Turns `rows` rows of RGBA into limited-range BT.709 4:2:0. Each row of `chroma` holds a row of U and then one of V.
 * `rows` and `width` are even, and `width` is at least 4.
 */
export function toYuv(rgba: usize, width: usize, rows: usize, luma: usize, chroma: usize): void {
  // Fractions of 2 ** 15. Those of U and V add up to 0, so that grey stays grey.
  const forU = i16x8(-3298, -11094, 14392, 0, -3298, -11094, 14392, 0);
  const forV = i16x8(14392, -13073, -1319, 0, 14392, -13073, -1319, 0);
  for (let row: usize = 0; row < rows; row += 2, rgba += 8 * width, luma += 2 * width, chroma += width) {
    for (let next: usize = 0; next < width; next += 4) {
      const x = min(next, width - 4);
      const upper = v128.load(rgba + 4 * x);
      const lower = v128.load(rgba + 4 * (width + x));
      store<u32>(luma + x, lumaOf(upper));
      store<u32>(luma + width + x, lumaOf(lower));
      const left = i16x8.add(i16x8.extend_low_i8x16_u(upper), i16x8.extend_low_i8x16_u(lower));
      const right = i16x8.add(i16x8.extend_high_i8x16_u(upper), i16x8.extend_high_i8x16_u(lower));
      const squares = i16x8.add(i64x2.shuffle(left, right, 0, 2), i64x2.shuffle(left, right, 1, 3));
      const both = bytesOf(i32x4.dot_i16x8_s(squares, forU), i32x4.dot_i16x8_s(squares, forV), 128, 17);
      store<u16>(chroma + x / 2, both);
      store<u16>(chroma + (width + x) / 2, both >> 16);
    }
  }
}

function lumaOf(pixels: v128): u32 {
  const forY = i16x8(5983, 20127, 2032, 0, 5983, 20127, 2032, 0);
  const left = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(pixels), forY);
  return bytesOf(left, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(pixels), forY), 16, 15);
}

/** Adds up neighbouring lanes, and rounds the four sums, which have `bits` bits after the point, to bytes. */
function bytesOf(first: v128, second: v128, offset: i32, bits: i32): u32 {
  const sums = i32x4.add(i32x4.shuffle(first, second, 0, 2, 4, 6), i32x4.shuffle(first, second, 1, 3, 5, 7));
  const whole = i32x4.shr_s(i32x4.add(sums, i32x4.splat((offset << bits) + (1 << (bits - 1)))), bits);
  const narrow = i16x8.narrow_i32x4_s(whole, whole);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(narrow, narrow), 0);
}
