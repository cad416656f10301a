import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';
import { nextEvent } from './background-work.js';

/** With nowhere to go in the history, no event comes. */
const LONGEST_TRAVERSAL_MS = 1000;
const BLOB_CHUNK = 2 ** 20;
const ECHO_CHANNEL = `pagereel ${Math.random()}`;
// Saved because a page's own global can take the name.
const { navigation } = self;
const RealBroadcastChannel = BroadcastChannel;
// The patched one keeps completion order, and would queue behind the reader that waits for it.
const { arrayBuffer } = Blob.prototype;
const { postMessage } = BroadcastChannel.prototype;

/** Keeps time still for what goes by way of the browser's main process and has no promise to wait for. */
export function mockRoundTrips(clock: Clock): void {
  let echo: [BroadcastChannel, BroadcastChannel] | undefined;
  let echoes: Promise<unknown> = Promise.resolve();
  let isEchoDue = false;
  // A message of our own, sent later, arrives after the page's.
  patchMethod(BroadcastChannel.prototype, 'postMessage', (_channel, original, message) => {
    original(message);
    if (isEchoDue) return;
    isEchoDue = true;
    const [sender, receiver] = (echo ??= [
      new RealBroadcastChannel(ECHO_CHANNEL),
      new RealBroadcastChannel(ECHO_CHANNEL),
    ]);
    echoes = echoes.then(() => {
      isEchoDue = false;
      postMessage.call(sender, 0);
      return nextEvent(receiver, ['message']);
    });
    clock.holdUnlessEndless(echoes);
  });

  // A lock may be taken for long, so the wait is for an answer that comes after a free one is granted.
  patchMethod(globalNamed('LockManager.prototype'), 'request', (locks, original, ...args) => {
    const result = original(...args);
    clock.holdUnlessEndless(locks.query!() as Promise<unknown>);
    return result;
  });

  patchMethod(Blob.prototype, 'stream', (blob) => {
    let read = 0;
    return new ReadableStream({
      type: 'bytes',
      async pull(controller) {
        const reading = arrayBuffer.call(blob.slice(read, (read += BLOB_CHUNK)));
        clock.hold(reading);
        const bytes = new Uint8Array(await reading);
        if (bytes.length > 0) controller.enqueue(bytes);
        if (read < blob.size) return;
        controller.close();
        controller.byobRequest?.respond(0);
      },
    });
  });

  patchMethod(globalNamed('Blob.prototype'), 'textStream', (blob) =>
    (blob as unknown as Blob).stream().pipeThrough(new TextDecoderStream()),
  );

  for (const name of ['back', 'forward', 'go']) {
    patchMethod(globalNamed('History.prototype'), name, (_history, original, ...args) => {
      original(...args);
      const steps = { back: -1, forward: 1 }[name] ?? Number(args[0] ?? 0);
      const isKnownEntry =
        navigation?.entries()[(navigation.currentEntry?.index ?? NaN) + steps] !== undefined;
      const arrived = Promise.race([
        nextEvent(self, ['popstate', 'beforeunload']),
        ...(navigation ? [nextEvent(navigation, ['navigateerror'])] : []),
      ]);
      // Beyond the known entries lie those of other origins and frames, whose loads are waited for by themselves.
      clock.hold(arrived, isKnownEntry ? undefined : { ms: LONGEST_TRAVERSAL_MS, warning: () => undefined });
    });
  }
}
