import type { Clock } from '../clock/clock.js';
import { globalNamed } from '../patch.js';
import type { LinkMessage } from '../realms/link.js';
import type { Clients } from './types.js';

const clients = globalNamed<Clients>('clients')!;
// Saved before it is made to take turns.
const matchAll = clients.matchAll.bind(clients);

/**
 * Makes the function that watches work for which documents hold the clock. If this worker has nothing left to do and
 * the work is not done, it waits for a timer or a message, so they are told to let time move.
 */
export function putOffReporter(clock: Clock): (url: string, work: Promise<unknown>) => void {
  let telling: Promise<unknown> = Promise.resolve();
  const tell = (url: string, isPutOff: boolean): void => {
    const pagereel: LinkMessage = { kind: 'putOff', id: '', url, isPutOff };
    telling = telling.then(async () => {
      for (const client of await matchAll({ includeUncontrolled: true })) client.postMessage({ pagereel });
    });
    clock.hold(telling);
  };

  return (url, work) => {
    let [isDone, isPutOff] = [false, false];
    const end = (): void => {
      isDone = true;
      if (isPutOff) tell(url, false);
    };
    work.then(end, end);
    void clock.settle().then(() => (isPutOff = !isDone) && tell(url, true));
  };
}
