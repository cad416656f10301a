import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';

const { addEventListener } = EventTarget.prototype;
/** The ports whose other end is on this thread, is not under the clock, or is never read. */
const uncounted = new WeakSet<MessagePort>();

export function leaveUncounted(port: MessagePort): void {
  uncounted.add(port);
}

/**
 * Makes messages take no page time. Those that cross threads through a port are counted when sent and when received, so
 * that time does not move while one is in transit.
 */
export function mockPorts(clock: Clock, tree: Tree | undefined): void {
  const otherEnds = new WeakMap<object, MessagePort>();
  patchConstructor<MessageChannel>('MessageChannel', (construct) => {
    const channel = construct();
    const { port1, port2 } = channel;
    otherEnds.set(port1, port2).set(port2, port1);
    uncounted.add(port1).add(port2);
    return channel;
  });
  // A port that came from a frame needs no counting, because all frames share a thread.
  tree?.listenOnWindow('message', (event) => (event as MessageEvent).ports?.forEach(leaveUncounted));

  const senders = new Set<MessagePort>();
  const inWorker = tree ? [] : [''];
  for (const path of [
    'MessagePort.prototype',
    'Worker.prototype',
    'ServiceWorker.prototype',
    'Client.prototype',
    ...inWorker,
  ]) {
    patchMethod(globalNamed(path), 'postMessage', (sender, original, ...args) => {
      original(...args);
      const transfer = Array.isArray(args[1])
        ? args[1]
        : (args[1] as StructuredSerializeOptions | undefined)?.transfer;
      for (const each of transfer ?? []) uncounted.delete(otherEnds.get(each as object)!);
      if (!(sender instanceof MessagePort) || uncounted.has(sender)) return clock.noteActivity();
      senders.add(sender);
      clock.countMessage(1);
    });
  }

  const onMessage = ({ target }: Event): void =>
    uncounted.has(target as MessagePort) ? clock.noteActivity() : clock.countMessage(-1);
  const listenTo = (port: MessagePort): void => {
    for (const type of ['message', 'messageerror']) addEventListener.call(port, type, onMessage, true);
  };
  // A port delivers messages only after `start()` is called or `onmessage` is set.
  const { prototype } = MessagePort;
  patchMethod(prototype, 'start', (port, original) => (listenTo(port), original()));
  const handler = nativeAccessor(prototype, 'onmessage');
  patchAccessor(prototype, 'onmessage', { set: (port, value) => (listenTo(port), handler.set(port, value)) });
  patchMethod(prototype, 'close', (port, original) => (leaveUncounted(port), original()));

  clock.add({
    move: () => senders.clear(),
    settle({ hasUnreadMessages }) {
      if (hasUnreadMessages) senders.forEach(leaveUncounted);
    },
  });
}
