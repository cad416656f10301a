import { frameTime, perSecond, type Rate } from '../../system/rate.js';

/** GIF delays are in hundredths of a second, and browsers lengthen any delay below 2. */
const SHORTEST_DELAY = 2;
export const GIF_RATE_LIMIT = 100 / SHORTEST_DELAY;

/** A captured frame, and how many hundredths of a second the GIF shows it for. */
export interface ShownFrame {
  frame: number;
  delay: number;
}

/** The frames that a GIF shows: one in `step`. Times are rounded rather than delays, so that errors do not add up. */
export function* timeline(frames: number, rate: Rate, step: number): Generator<ShownFrame> {
  const shownPerSecond = gifRate(rate, step);
  const end = Math.max(SHORTEST_DELAY, Math.round(frameTime(frames, rate) * 100));
  const frameOf = (slot: number): number => Math.floor((slot * perSecond(rate)) / shownPerSecond + 1e-6);
  const startOf = (slot: number): number => Math.round((slot * 100) / shownPerSecond);
  for (let slot = 0, isLast = false; !isLast; slot++) {
    isLast = frameOf(slot + 1) >= frames || startOf(slot + 1) > end - SHORTEST_DELAY;
    yield { frame: frameOf(slot), delay: (isLast ? end : startOf(slot + 1)) - startOf(slot) };
  }
}

export function gifRate(rate: Rate, step: number): number {
  return Math.min(perSecond(rate), GIF_RATE_LIMIT) / step;
}
