import type { Clock } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';

const { addEventListener } = EventTarget.prototype;
/** The ports whose other end is not under the clock, or is never read. */
const uncounted = new WeakSet<MessagePort>();

export function leaveUncounted(port: MessagePort): void {
  uncounted.add(port);
}

/** Makes messages take no page time. Those through ports are counted out and in, so that none is left in transit. */
export function mockPorts(clock: Clock): void {
  const senders = new Set<MessagePort>();
  const onMessage = ({ target }: Event): void =>
    uncounted.has(target as MessagePort) ? clock.stir() : clock.countMessage(-1);
  const listenTo = (port: MessagePort): void => {
    for (const type of ['message', 'messageerror']) addEventListener.call(port, type, onMessage, true);
  };

  const { prototype } = MessagePort;
  patchMethod(prototype, 'postMessage', (port, original, ...args) => {
    original(...args);
    if (uncounted.has(port)) return clock.stir();
    senders.add(port);
    clock.countMessage(1);
  });
  // A port delivers only after one of these.
  patchMethod(prototype, 'start', (port, original) => (listenTo(port), original()));
  const handler = nativeAccessor(prototype, 'onmessage');
  patchAccessor(prototype, 'onmessage', { set: (port, value) => (listenTo(port), handler.set(port, value)) });
  patchMethod(prototype, 'close', (port, original) => (leaveUncounted(port), original()));

  for (const path of ['Worker.prototype', 'ServiceWorker.prototype'])
    patchMethod(
      globalNamed(path),
      'postMessage',
      (_worker, original, ...args) => (clock.stir(), original(...args)),
    );

  clock.add({
    move: () => senders.clear(),
    settle({ hasUnreadMessages }) {
      if (hasUnreadMessages) senders.forEach(leaveUncounted);
    },
  });
}
