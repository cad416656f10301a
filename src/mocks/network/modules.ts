import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realFetch } from '../host.js';
import type { FinishedLoads } from './finished-loads.js';
import { endpointOf } from './requests.js';

/** From its last byte, a module takes a few tasks to run or to ask for its own imports. */
const TASKS_TO_RUN = 8;

/** Makes the function that keeps time still until a module has run. A worker gives `echoUrl`, to which a request can be sent. */
export function moduleHolder(clock: Clock, loads: FinishedLoads, echoUrl?: string): (url: string) => void {
  const letRun = async (): Promise<void> => {
    // Firefox hands a worker its modules by way of the main thread, as it does the answer to a request.
    if (echoUrl) await realFetch(echoUrl, { mode: 'no-cors' }).catch(() => {});
    for (let task = 0; task < TASKS_TO_RUN; task++) await clock.host.nextTask();
  };

  return (url) => {
    const ended = loads.waitFor(url).then(letRun);
    clock.holdForLoad({ url, ended, limit: clock.limits.forLoad(tooSlow(endpointOf(url))) });
  };
}
