import type { Clock } from '../clock/clock.js';
import { globalNamed } from '../patch.js';
import type { LinkMessage } from '../realms/link.js';
import type { Clients } from './types.js';

const clients = globalNamed<Clients>('clients')!;
// The native method, saved before the mocks patch it.
const matchAll = clients.matchAll.bind(clients);

/**
 * Returns a function that watches work for which documents hold the clock. If this worker goes idle before the work is
 * done, the work must be waiting for a timer or a message. The documents are then told to let time move.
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
