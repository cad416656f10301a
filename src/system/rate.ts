/** Frames per second as an exact fraction, so that 30000/1001 never drifts. */
export interface Rate {
  numerator: number;
  denominator: number;
}

export function perSecond({ numerator, denominator }: Rate): number {
  return numerator / denominator;
}

/** The time of a frame in seconds. It is computed from the index, because a running sum would drift. */
export function frameTime(index: number, { numerator, denominator }: Rate): number {
  return (index * denominator) / numerator;
}

/** How many frames cover `seconds`. Allows for floating-point error, so that 0.28 s at 25 fps is 7 frames, not 8. */
export function frameCount(seconds: number, rate: Rate): number {
  return Math.max(1, Math.ceil(seconds * perSecond(rate) - 1e-6));
}
