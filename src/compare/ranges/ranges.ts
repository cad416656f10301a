import { areaOf, union, type Box } from '../../system/boxes.js';
import { frameTime, type Rate } from '../../system/rate.js';
import type { DifferenceRange } from '../types.js';
import { findShift, type ShiftInput } from './shift.js';
import { lastFrameOf, type Track } from './region-tracker.js';

/** Searching for a time shift reads frames back from disk, so only this many of the largest ranges are searched. */
const MOST_SEARCHES = 16;

/** Turns tracks into the report's ranges, and finds those in which one side is merely later than the other. */
export async function rangesOf(tracks: Track[], input: ShiftInput, rate: Rate): Promise<DifferenceRange[]> {
  const searched = new Set(
    tracks.toSorted((one, other) => other.marked - one.marked).slice(0, MOST_SEARCHES),
  );
  const ranges: DifferenceRange[] = [];
  for (const track of tracks) {
    const frames = searched.has(track) ? await findShift(track, input) : undefined;
    ranges.push({
      ...plainRange('pixels', track.firstFrame, lastFrameOf(track), track.boxes.reduce(union), rate),
      element: track.element ?? null,
      pixels: track.marked,
      cause: track.cause ?? null,
      shift: frames === undefined ? null : { frames, seconds: frameTime(frames, rate) },
    });
  }
  return ranges;
}

export function plainRange(
  kind: DifferenceRange['kind'],
  firstFrame: number,
  lastFrame: number,
  region: Box,
  rate: Rate,
): DifferenceRange {
  const [start, end] = [frameTime(firstFrame, rate), frameTime(lastFrame, rate)];
  const pixels = areaOf(region) * (lastFrame - firstFrame + 1);
  return {
    kind,
    sides: [0, 1],
    firstFrame,
    lastFrame,
    start,
    end,
    region,
    element: null,
    pixels,
    cause: null,
    shift: null,
  };
}
