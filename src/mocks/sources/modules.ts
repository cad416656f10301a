import type { Clock } from '../clock/clock.js';
import { until } from '../clock/until.js';
import { realFetch, realNow } from '../host.js';
import { warnOfSlowLoad, type Arrivals } from './arrivals.js';

/** From its last byte, a module takes a few tasks to run or to ask for its own imports. */
const TASKS_TO_RUN = 8;
/** Only the recorder's time-out ends a wait that keeps making progress. */
const NO_LIMIT_MS = 2 ** 31 - 1;

/**
 * Makes the function that keeps time still until a module has run. Hundreds may queue for a few connections, so the
 * patience counts from the last that came. A worker gives `echoUrl`, to which a request can be sent.
 */
export function moduleHolder(clock: Clock, arrivals: Arrivals, echoUrl?: string): (url: string) => void {
  const pending = new Set<string>();
  let progressAt = 0;
  let isWaiting = false;

  const waitForAll = async (): Promise<void> => {
    isWaiting = true;
    await until(clock, () => pending.size === 0 || realNow() > progressAt + clock.patience);
    for (const url of pending) warnOfSlowLoad(clock, url);
    pending.clear();
    isWaiting = false;
    // Firefox hands a worker its modules by way of the main thread, as it does the answer to a request.
    if (echoUrl) await realFetch(echoUrl, { mode: 'no-cors' }).catch(() => {});
    for (let task = 0; task < TASKS_TO_RUN; task++) await clock.host.nextTask();
  };

  return (url) => {
    pending.add(url);
    progressAt = realNow();
    void arrivals.of(url).then(() => pending.delete(url) && (progressAt = realNow()));
    if (!isWaiting) clock.holdUnlessEndless(waitForAll(), undefined, NO_LIMIT_MS);
  };
}
