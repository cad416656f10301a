/** The kernel's weights are fractions of this. */
const WHOLE = 2 ** 14;
const LOBES = 3;
/** Less blur than this, in the target's pixels, cannot be seen, so the sharp filter is kept. */
const LEAST_BLUR = 0.75;

/** Along one axis, the target's position `at` shows the source's position `start + at * step`. */
export interface Axis {
  start: number;
  step: number;
  /** Over how many of the source's pixels the position `at` is smeared. */
  blurAt?: (at: number) => number;
}

/** How far, in the source's pixels, the filter reaches from its middle without blur. */
export function reachOf({ step }: Axis): number {
  return LOBES * Math.max(1, step);
}

export interface Weights {
  /** For each pixel: the first source index, a count, and that many pairs of 16-bit weights. */
  table: Int32Array;
  /** The source's pixels that are read. */
  first: number;
  end: number;
}

/** The weights for `count` pixels from `from` on. Beyond the source's `length`, its edge is repeated. */
export function weightsFor(axis: Axis, from: number, count: number, length: number): Weights {
  const { start, step, blurAt } = axis;
  const width = Math.max(1, step);
  const inside = (index: number): number => Math.min(Math.max(index, 0), length - 1);
  // The blur is greatest at an end. The arrays are made once, because this runs for every frame of a zoom.
  const mostBlur = Math.max(blurAt?.(from) ?? 0, blurAt?.(from + count) ?? 0);
  const mostWeights = Math.ceil(2 * reachOf(axis) + mostBlur) + 4;
  const [table, shares] = [new Int32Array(count * (3 + (mostWeights >> 1))), new Float64Array(mostWeights)];
  let [used, least, most] = [0, length, 0];
  for (let at = from + 0.5; at < from + count; at++) {
    const middle = start + at * step;
    const blur = blurAt?.(at) ?? 0;
    const isSharp = blur < LEAST_BLUR * step;
    const reach = isSharp ? reachOf(axis) : (width + blur + 1) / 2;
    const lowest = Math.ceil(middle - reach - 0.5);
    const highest = Math.floor(middle + reach - 0.5);
    shares.fill(0);
    for (let index = lowest; index <= highest; index++) {
      const distance = Math.abs(index + 0.5 - middle);
      const share = isSharp ? lanczos(distance / width) : Math.min(reach - distance, width, blur + 1);
      shares[inside(index) - inside(lowest)]! += share;
    }
    toWeights(shares);
    const unused = shares.findIndex(Boolean);
    const end = shares.findLastIndex(Boolean) + 1;
    table[used++] = inside(lowest) + unused;
    table[used++] = Math.ceil((end - unused) / 2);
    for (let index = unused; index < end; index += 2)
      table[used++] = (shares[index]! & 0xffff) | (shares[index + 1]! << 16);
    least = Math.min(least, inside(lowest) + unused);
    most = Math.max(most, inside(lowest) + end);
  }
  return { table: table.subarray(0, used), first: least, end: most };
}

/** In place. The running sum is rounded, so that the weights add up exactly and a flat colour stays the same. */
function toWeights(shares: Float64Array): void {
  let [total, sum, given] = [0, 0, 0];
  for (let index = 0; index < shares.length; index++) total += shares[index]!;
  for (let index = 0; index < shares.length; index++) {
    const before = given;
    given = Math.round(((sum += shares[index]!) / total) * WHOLE);
    shares[index] = given - before;
  }
}

function lanczos(distance: number): number {
  const angle = Math.PI * distance;
  return angle < 1e-9 ? 1 : (LOBES * Math.sin(angle) * Math.sin(angle / LOBES)) / angle ** 2;
}
