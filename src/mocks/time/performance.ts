import { NEAR_ZERO_MS, type Clock } from '../clock/clock.js';
import { realNow } from '../host.js';
import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import { mockPerformanceEntries, withOwnValues } from './performance-entries.js';

const REMEMBERED_MOVES = 4096;

/** Mocks `performance` and event time stamps. `timeOrigin` is the date at which the realm started. */
export function mockPerformance(clock: Clock, now: () => number, timeOrigin: number): void {
  const { prototype } = Performance;
  patchMethod(prototype, 'now', now);
  patchAccessor(prototype, 'timeOrigin', { get: () => timeOrigin });
  withOwnValues(prototype);

  // Loading takes no page time, so each of its milestones is at the start.
  const timing = globalNamed<Record<string, number>>('PerformanceTiming.prototype');
  for (const milestone of Object.keys(timing ?? {}).filter((key) => key !== 'toJSON')) {
    const native = nativeAccessor(timing!, milestone);
    patchAccessor(timing, milestone, { get: (self) => native.get(self) && Math.floor(timeOrigin) });
  }
  withOwnValues(timing);

  const pageTimeOf = timeConverter(clock);
  mockPerformanceEntries(now, pageTimeOf);
  const native = nativeAccessor(Event.prototype, 'timeStamp');
  const stamps = new WeakMap<Event, number>();
  patchAccessor(Event.prototype, 'timeStamp', {
    get(event) {
      const real = native.get(event);
      if (!stamps.has(event))
        stamps.set(event, event.eventPhase === Event.NONE ? pageTimeOf(real) : clock.reading);
      return stamps.get(event) ?? 0;
    },
  });
}

/** Returns a function that converts a past real time to page time, since an event's time stamp may be read much later. */
function timeConverter(clock: Clock): (real: number) => number {
  const moves = [{ real: -Infinity, now: NEAR_ZERO_MS }];
  clock.add({
    move() {
      moves.push({ real: realNow(), now: clock.now });
      if (moves.length > 2 * REMEMBERED_MOVES) moves.splice(1, REMEMBERED_MOVES);
    },
  });
  return (real) => moves.findLast((move) => move.real <= real)?.now ?? NEAR_ZERO_MS;
}
