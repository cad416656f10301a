import { patchMembers } from '../census/members.js';
import { LOADS, UNORDERED_WORK, WORK } from '../census/table.js';
import type { Clock } from '../clock/clock.js';
import { RAISE_TIMEOUT, type Limit } from '../clock/limits.js';
import type { CompletionOrder } from '../clock/completion-order.js';
import { nextEvent } from '../events.js';
import { isDetached } from '../host.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { PacedBodies } from '../network/paced-bodies.js';
import type { LateKey } from '../proxy-protocol.js';
import { readWhole } from '../network/requests.js';

/** Makes decoding, compiling and storage take no page time, however slow the machine. */
export function mockBackgroundWork(clock: Clock, order: CompletionOrder, bodies: PacedBodies): void {
  const warningFor = (name: string): string =>
    `${name}() took too long, so the page's clock went on without it. ${RAISE_TIMEOUT}`;
  const hold = <Result>(name: string, work: Promise<Result>): Promise<Result> => {
    clock.hold(work, { warning: warningFor(name) });
    return work;
  };

  patchMembers(WORK, (name, call, args) =>
    isDetached() ? call(...args) : order.enqueue(hold(name, call(...args) as Promise<unknown>)),
  );
  patchMembers(UNORDERED_WORK, (name, call, args) =>
    // Return a derived promise, so that a rejection which the page ignores is still reported as unhandled.
    isDetached() ? call(...args) : hold(name, call(...args) as Promise<unknown>).then((value) => value),
  );
  patchMembers(LOADS, (name, call, args, owner) => {
    const result = call(...args) as Promise<unknown>;
    const limit = (): Limit => clock.limits.forLoad(warningFor(name));
    const holdForBody = (response: unknown): Promise<unknown> => {
      const finish = (): Promise<unknown> => (clock.hold(result, limit()), order.enqueue(result));
      if (!(response instanceof Response)) return finish();
      readWhole.add(response);
      return bodies.timeTakenBy(response, result)?.then(finish, finish) ?? finish();
    };
    if (name.startsWith('Response.')) return holdForBody(owner);
    if (!name.endsWith('Streaming')) {
      const url: LateKey = name.startsWith('Cache.') ? 'any call' : 'any file';
      return order.enqueueLoad({ url, ended: result, limit: limit() });
    }
    // The streaming methods take a promise. Wait until it settles, or the call would queue ahead of its own input.
    result.catch(() => {});
    return Promise.resolve(args[0]).then(holdForBody, holdForBody);
  });

  for (const name of ['entries', 'keys', 'values', Symbol.asyncIterator]) {
    patchMethod(globalNamed('FileSystemDirectoryHandle.prototype'), name as string, (_folder, original) => {
      const listing = original() as AsyncIterator<unknown>;
      const next = listing.next.bind(listing);
      return Object.assign(listing, { next: () => hold('FileSystemDirectoryHandle.entries', next()) });
    });
  }

  const untilEvent: Array<[string, string[], string[]]> = [
    [
      'FileReader.prototype',
      ['readAsArrayBuffer', 'readAsBinaryString', 'readAsDataURL', 'readAsText'],
      ['loadend'],
    ],
    ['IDBFactory.prototype', ['open', 'deleteDatabase'], ['success', 'error', 'blocked']],
    ['IDBDatabase.prototype', ['transaction'], ['complete', 'abort']],
  ];
  for (const [path, names, events] of untilEvent) {
    for (const name of names) {
      patchMethod(globalNamed(path), name, (owner, original, ...args) => {
        const result = original(...args);
        void hold(name, nextEvent((result ?? owner) as EventTarget, events));
        return result;
      });
    }
  }

  patchMethod(
    globalNamed<HTMLCanvasElement>('HTMLCanvasElement.prototype'),
    'toBlob',
    (_canvas, original, callback, ...rest) => {
      let done: BlobCallback = () => {};
      original((blob) => done(blob), ...rest);
      const made = new Promise<Blob | null>((resolve) => (done = resolve));
      void hold('toBlob', made);
      void order.enqueue(made).then((blob) => clock.invoke(() => callback(blob)));
    },
  );
}
