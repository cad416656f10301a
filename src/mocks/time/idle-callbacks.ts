import { CallbackList } from '../clock/callback-list.js';
import type { Clock } from '../clock/clock.js';
import { SAME_INSTANT } from '../clock/scheduler.js';
import { globalNamed, patchMethod } from '../patch.js';

/** The initial `timeRemaining()` of an idle callback. */
const IDLE_BUDGET_MS = 16;
/** Each `timeRemaining()` call costs this much, or a loop that polls it would never end. */
const IDLE_COST_MS = 0.05;

type Waiting = ((isBusy: boolean) => void) & { timesOutAt: number };

/** Mocks `requestIdleCallback`, whose callbacks run at the end of every tick. `now` is the time that the page reads. */
export function mockIdleCallbacks(clock: Clock, now: () => number): void {
  const idle = new CallbackList<Waiting>(clock);
  patchMethod(self, 'requestIdleCallback', (_self, original, callback, options) => {
    if (typeof callback !== 'function') return original(callback, options);
    const run = (isBusy: boolean): void => callback(idleDeadline(isBusy));
    return idle.add(Object.assign(run, { timesOutAt: now() + (Number(options?.timeout) || Infinity) }));
  });
  patchMethod(self, 'cancelIdleCallback', (_self, _original, id) => idle.cancel(id));
  clock.add({
    async animate() {
      if (idle.isEmpty) return;
      // After a busy wait, the page is not idle until the clock catches up with the time that the script reached.
      const isBusy = now() > clock.now + SAME_INSTANT;
      await idle.runAll(
        (run) => run(isBusy),
        ({ timesOutAt }) => !isBusy || now() >= timesOutAt,
      );
    },
  });
}

function idleDeadline(didTimeout: boolean): IdleDeadline {
  let remaining = didTimeout ? 0 : IDLE_BUDGET_MS;
  const deadline = { didTimeout, timeRemaining: () => (remaining = Math.max(0, remaining - IDLE_COST_MS)) };
  return Object.setPrototypeOf(deadline, globalNamed('IdleDeadline.prototype')!) as IdleDeadline;
}
