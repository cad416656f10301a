import { frameTime, perSecond, type Rate } from '../../system/rate.js';

/** Delays are whole hundredths of a second, and browsers stretch any that is under two. */
const SHORTEST_DELAY = 2;
export const GIF_RATE_LIMIT = 100 / SHORTEST_DELAY;

/** A captured frame, and how many hundredths of a second the GIF shows it for. */
export interface ShownFrame {
  frame: number;
  delay: number;
}

/** Which frames a GIF shows, keeping one in `step`. Delays come from rounded times, so errors never add up. */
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
