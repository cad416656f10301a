/** Frames per second as an exact fraction, so that 30000/1001 never drifts. */
export interface Rate {
  numerator: number;
  denominator: number;
}

export function perSecond({ numerator, denominator }: Rate): number {
  return numerator / denominator;
}

/** The time of a frame in seconds, from its number and never from a running sum. */
export function frameTime(index: number, { numerator, denominator }: Rate): number {
  return (index * denominator) / numerator;
}

/** How many frames cover `seconds`, the end excluded. Floating-point dust does not add one. */
export function frameCount(seconds: number, rate: Rate): number {
  return Math.max(1, Math.ceil(seconds * perSecond(rate) - 1e-6));
}
