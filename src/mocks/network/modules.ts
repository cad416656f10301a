import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realFetch } from '../host.js';
import type { FinishedLoads } from './finished-loads.js';
import { endpointOf } from './urls.js';

/** After its last byte, a module takes a few tasks to run or to request its own imports. */
const TASKS_TO_RUN = 8;

/** Returns a function that holds the clock until a module has run. In a worker, `echoUrl` is a URL of the proxy. */
export function moduleHolder(clock: Clock, loads: FinishedLoads, echoUrl?: string): (url: string) => void {
  const letRun = async (): Promise<void> => {
    // Firefox passes a worker its modules through the main thread. A request takes the same path, and so arrives later.
    if (echoUrl) await realFetch(echoUrl, { mode: 'no-cors' }).catch(() => {});
    for (let task = 0; task < TASKS_TO_RUN; task++) await clock.host.nextTask();
  };

  return (url) => {
    const ended = loads.waitFor(url).then(letRun);
    clock.holdForLoad({ url, ended, limit: clock.limits.forLoad(tooSlow(endpointOf(url))) });
  };
}
