import type { OwnLength } from '../protocol.js';
import type { Schedule } from './timing.js';

/** A longer animation is of no use as the default length of a recording. */
const LONGEST_MS = 60_000;
/** Far enough to see the longest loop repeat. */
export const HORIZON_MS = 4 * LONGEST_MS;
/** Periods need only match this closely, because authors write a third of a second as 0.333s. */
const LOOP_TOLERANCE_MS = 2;

/** The timing of one animation, which either ends or repeats steadily from some time on. */
export type Motion = { end: number } | { period: number; steadyFrom: number };

export function motionOf({ simple, intervals }: Schedule): Motion | undefined {
  const last = intervals.at(-1);
  if (!last) return undefined;
  if (last.end === Infinity && last.begin <= HORIZON_MS / 2) {
    return simple === Infinity ? { end: last.begin } : { period: simple, steadyFrom: last.begin };
  }
  if (last.begin <= HORIZON_MS / 2) return { end: last.end };

  const begins = intervals.map(({ begin }) => begin);
  const final = begins.length - 1;
  for (let stride = 1; stride <= final / 2; stride++) {
    const period = begins[final]! - begins[final - stride]!;
    let first = final - stride;
    while (first > 0 && Math.abs(begins[first - 1 + stride]! - begins[first - 1]! - period) < 0.01) first--;
    // Steady repetition starts where the preceding interval would have ended, had the loop always been running.
    const steadyFrom = Math.max(intervals[first + stride - 1]!.end - period, intervals[first - 1]?.end ?? 0);
    if (begins[first]! <= HORIZON_MS / 3)
      return { period, steadyFrom: Number.isFinite(steadyFrom) ? steadyFrom : begins[first]! };
  }
  return { end: Infinity };
}

/** The time after which all animations have ended, or the shortest period in which all of them repeat. */
export function combineMotions(motions: Motion[]): OwnLength {
  const loops = motions.filter((motion) => 'period' in motion);
  const end = motions.reduce(
    (latest, motion) => ('end' in motion ? Math.max(latest, motion.end) : latest),
    0,
  );
  if (loops.length === 0 && end === 0) return { kind: 'still' };
  if (end > LONGEST_MS) return { kind: 'long' };
  if (loops.length === 0) return { kind: 'known', ms: end, loops: false, start: 0 };

  const periods = [...new Set(loops.map(({ period }) => period))];
  const longest = Math.max(...periods);
  const fits = (ms: number): boolean =>
    periods.every((period) => Math.abs(ms - Math.round(ms / period) * period) <= LOOP_TOLERANCE_MS);
  for (let count = Math.max(1, Math.ceil(end / longest - 1e-6)); count * longest <= LONGEST_MS; count++) {
    const ms = count * longest;
    if (!fits(ms)) continue;
    // Skip rounds that lack a late-starting loop, which would show as a seam. With a one-off intro, start at 0.
    const steadyFrom = end > 0 ? 0 : loops.reduce((latest, loop) => Math.max(latest, loop.steadyFrom), 0);
    return { kind: 'known', ms, loops: true, start: Math.max(0, Math.ceil(steadyFrom / ms - 1e-6)) * ms };
  }
  return { kind: 'long' };
}
