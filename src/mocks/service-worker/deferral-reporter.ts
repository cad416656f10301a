import type { Clock } from '../clock/clock.js';
import { globalNamed } from '../patch.js';
import type { LinkMessage } from '../realms/link.js';
import type { Clients } from './types.js';

const clients = globalNamed<Clients>('clients')!;
// Saved before it is patched to keep completion order.
const matchAll = clients.matchAll.bind(clients);

/**
 * Makes the function that watches work for which documents hold the clock. If this worker has nothing left to do and
 * the work is not done, it waits for a timer or a message, so they are told to let time move.
 */
export function deferralReporter(clock: Clock): (url: string, work: Promise<unknown>) => void {
  let telling: Promise<unknown> = Promise.resolve();
  const tell = (url: string, isDeferred: boolean): void => {
    const pagereel: LinkMessage = { kind: 'deferred', id: '', url, isDeferred };
    telling = telling.then(async () => {
      for (const client of await matchAll({ includeUncontrolled: true })) client.postMessage({ pagereel });
    });
    clock.hold(telling);
  };

  return (url, work) => {
    let [isDone, isDeferred] = [false, false];
    const end = (): void => {
      isDone = true;
      if (isDeferred) tell(url, false);
    };
    work.then(end, end);
    void clock.settle().then(() => (isDeferred = !isDone) && tell(url, true));
  };
}
