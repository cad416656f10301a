// Pixels are RGBA with premultiplied alpha.
// A table has an entry for each pixel of the target's axis: the first source index, a count, and that many pairs of weights.

/** Weights are 16-bit fractions with this many bits after the point. */
const BITS: i32 = 14;
const HALF: i32 = 1 << (BITS - 1);
const ENTRY_HEAD: usize = 8;

/** Draws `width` by `height` pixels of a scaled `source` over `target`. `line` is room for one row of the source. */
export function scale(
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  width: i32,
  height: i32,
  columns: usize,
  rows: usize,
  firstColumn: usize,
  endColumn: usize,
  line: usize,
  replaces: bool,
): void {
  for (let y = 0; y < height; y++, target += targetStride) {
    const top = source + load<usize>(rows) * sourceStride;
    const end = rows + ENTRY_HEAD + load<u32>(rows, 4) * 4;
    for (let at = firstColumn * 4; at < endColumn * 4; at += 16)
      v128.store(line + at, mixRows(top + at, sourceStride, rows + ENTRY_HEAD, end));
    scaleLine(line, target, width, columns, replaces);
    rows = end;
  }
}

/** Four pixels side by side, each the weighted sum of its column. */
function mixRows(from: usize, stride: usize, weights: usize, end: usize): v128 {
  let first = i32x4.splat(HALF);
  let second = first;
  let third = first;
  let fourth = first;
  for (; weights < end; weights += 4, from += 2 * stride) {
    const pair = v128.load32_splat(weights);
    const upper = v128.load(from);
    const lower = v128.load(from + stride);
    const left = i8x16.shuffle(upper, lower, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const right = i8x16.shuffle(upper, lower, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    first = i32x4.add(first, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(left), pair));
    second = i32x4.add(second, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(left), pair));
    third = i32x4.add(third, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(right), pair));
    fourth = i32x4.add(fourth, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(right), pair));
  }
  return i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_s(i32x4.shr_s(first, BITS), i32x4.shr_s(second, BITS)),
    i16x8.narrow_i32x4_s(i32x4.shr_s(third, BITS), i32x4.shr_s(fourth, BITS)),
  );
}

function scaleLine(line: usize, target: usize, width: i32, columns: usize, replaces: bool): void {
  // Sets the channels of two pixels in pairs, as 16-bit numbers. An index of -1 gives zero.
  const paired = i8x16(0, -1, 4, -1, 1, -1, 5, -1, 2, -1, 6, -1, 3, -1, 7, -1);
  for (let x = 0; x < width; x++, target += 4) {
    let from = line + load<u32>(columns) * 4;
    const end = columns + ENTRY_HEAD + load<u32>(columns, 4) * 4;
    let sum = i32x4.splat(HALF);
    for (columns += ENTRY_HEAD; columns < end; columns += 4, from += 8) {
      const pixels = i8x16.swizzle(v128.load64_zero(from), paired);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(pixels, v128.load32_splat(columns)));
    }
    const channels = i16x8.narrow_i32x4_s(i32x4.shr_s(sum, BITS), sum);
    const pixel: u32 = i32x4.extract_lane(i8x16.narrow_i16x8_u(channels, channels), 0);
    store<u32>(target, replaces || pixel >= 0xff000000 ? pixel : over(pixel, load<u32>(target)));
  }
}

function over(upper: u32, lower: u32): u32 {
  const through = 255 - (upper >> 24);
  let pixel: u32 = 0;
  for (let shift: u32 = 0; shift < 32; shift += 8) {
    const sum = ((upper >> shift) & 255) + (((lower >> shift) & 255) * through + 127) / 255;
    pixel |= min<u32>(sum, 255) << shift;
  }
  return pixel;
}
