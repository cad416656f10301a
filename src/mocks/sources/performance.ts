import type { Clock } from '../clock/clock.js';
import { realNow } from '../host.js';
import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';

const REMEMBERED_MOVES = 4096;

/** `performance` and event time stamps. `timeOrigin` is the date at which the realm started. */
export function mockPerformance(clock: Clock, now: () => number, timeOrigin: number): void {
  const { prototype } = Performance;
  patchMethod(prototype, 'now', now);
  patchAccessor(prototype, 'timeOrigin', { get: () => timeOrigin });
  patchMethod(prototype, 'mark', (_performance, original, name, options) =>
    original(name, { ...options, startTime: options?.startTime ?? now() }),
  );
  patchMethod(prototype, 'measure', (_performance, original, name, start, end) => {
    if (end !== undefined) return original(name, start, end);
    const options = typeof start === 'object' ? { ...start } : { start };
    if (options.end === undefined && options.duration === undefined) options.end = now();
    return original(name, options);
  });

  // Loading takes no page time, so each of its milestones is at the start.
  const timing = globalNamed<Record<string, number>>('PerformanceTiming.prototype');
  for (const milestone of Object.keys(timing ?? {}).filter((key) => key !== 'toJSON')) {
    const native = nativeAccessor(timing!, milestone);
    patchAccessor(timing, milestone, { get: (self) => native.get(self) && Math.floor(timeOrigin) });
  }
  mockEventTimeStamps(clock);
}

function mockEventTimeStamps(clock: Clock): void {
  const native = nativeAccessor(Event.prototype, 'timeStamp');
  const stamps = new WeakMap<Event, number>();
  // An event may be kept and asked much later, so its real stamp is looked up among the clock's moves.
  const moves = [{ real: -Infinity, now: 0 }];
  clock.add({
    move() {
      moves.push({ real: realNow(), now: clock.now });
      if (moves.length > 2 * REMEMBERED_MOVES) moves.splice(1, REMEMBERED_MOVES);
    },
  });
  patchAccessor(Event.prototype, 'timeStamp', {
    get(event) {
      if (!stamps.has(event)) {
        const real = native.get(event);
        const isBeingSent = event.eventPhase !== Event.NONE;
        stamps.set(event, isBeingSent ? clock.now : (moves.findLast((move) => move.real <= real)?.now ?? 0));
      }
      return stamps.get(event) ?? 0;
    },
  });
}
