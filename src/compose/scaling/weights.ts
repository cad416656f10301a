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
  const table: number[] = [];
  let [least, most] = [length, 0];
  for (let at = from + 0.5; at < from + count; at++) {
    const { first, weights } = weightsAt(axis, at, length);
    table.push(first, Math.ceil(weights.length / 2));
    for (let index = 0; index < weights.length; index += 2)
      table.push((weights[index]! & 0xffff) | ((weights[index + 1] ?? 0) << 16));
    [least, most] = [Math.min(least, first), Math.max(most, first + weights.length)];
  }
  return { table: Int32Array.from(table), first: least, end: most };
}

function weightsAt(axis: Axis, at: number, length: number): { first: number; weights: number[] } {
  const { start, step, blurAt } = axis;
  const [middle, width, blur] = [start + at * step, Math.max(1, step), blurAt?.(at) ?? 0];
  const isSharp = blur < LEAST_BLUR * step;
  const reach = isSharp ? reachOf(axis) : (width + blur + 1) / 2;
  const inside = (index: number): number => Math.min(Math.max(index, 0), length - 1);
  const [from, to] = [Math.ceil(middle - reach - 0.5), Math.floor(middle + reach - 0.5)];
  const shares = new Array<number>(inside(to) - inside(from) + 1).fill(0);
  let total = 0;
  for (let index = from; index <= to; index++) {
    const distance = Math.abs(index + 0.5 - middle);
    const share = isSharp ? lanczos(distance / width) : Math.min(reach - distance, width, blur + 1);
    shares[inside(index) - inside(from)]! += share;
    total += share;
  }
  // The running sum is rounded, so that the weights add up exactly and a flat colour stays the same.
  let [sum, given] = [0, 0];
  const weights = shares.map((share) => {
    const before = given;
    given = Math.round(((sum += share) / total) * WHOLE);
    return given - before;
  });
  const unused = weights.findIndex((weight) => weight !== 0);
  const end = weights.findLastIndex((weight) => weight !== 0) + 1;
  return { first: inside(from) + unused, weights: weights.slice(unused, end) };
}

function lanczos(distance: number): number {
  const angle = Math.PI * distance;
  return angle < 1e-9 ? 1 : (LOBES * Math.sin(angle) * Math.sin(angle / LOBES)) / angle ** 2;
}
