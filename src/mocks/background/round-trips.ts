import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';
import { nextEvent } from '../events.js';

/** How long to wait for a move in the history, which sends no event if there is nowhere to go. */
const LONGEST_TRAVERSAL_MS = 1000;
const BLOB_CHUNK = 2 ** 20;
const ECHO_CHANNEL = `pagereel ${Math.random()}`;
// Saved because a global variable of the page can shadow this name.
const { navigation } = self;
const RealBroadcastChannel = BroadcastChannel;
// The native method. The mock keeps completion order, and would queue behind the reader that waits for it.
const { arrayBuffer } = Blob.prototype;
const { postMessage } = BroadcastChannel.prototype;

/** Holds the clock for APIs that go through the browser's main process and return no promise to wait for. */
export function mockRoundTrips(clock: Clock): void {
  let echo: [BroadcastChannel, BroadcastChannel] | undefined;
  let echoes: Promise<unknown> = Promise.resolve();
  let isEchoDue = false;
  // Wait for an echo message of our own, which is sent later and so arrives after the page's.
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

  // The request may wait long for a taken lock. So wait for `query()`, which resolves after a free lock is granted.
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
      // `navigation` lists no entries of other origins or frames. Going to one starts a load, which is waited for anyway.
      clock.hold(arrived, isKnownEntry ? undefined : { ms: LONGEST_TRAVERSAL_MS, warning: () => undefined });
    });
  }
}
