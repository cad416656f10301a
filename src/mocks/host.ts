import type { Host } from './clock/phases.js';

// Saved before any mock or page script replaces them.
const setTimeout = self.setTimeout.bind(self);
const clearTimeout = self.clearTimeout.bind(self);
const reportError = self.reportError.bind(self);
const { addEventListener } = EventTarget.prototype;
const { postMessage } = MessagePort.prototype;
export const realNow = performance.now.bind(performance);
export const realAnimationFrame = self.requestAnimationFrame?.bind(self);
export const realFetch = self.fetch.bind(self);

/** True in the document of a removed frame, where no task will run again. */
export const isDetached = (): boolean => self.document?.defaultView === null;

// A message, unlike a timer, has no 4 ms floor.
const channel = new MessageChannel();
const waiting: Array<() => void> = [];
channel.port1.onmessage = () => waiting.shift()?.();

const batches = new MessageChannel();
batches.port1.start();

/** The real event loop of this document or worker. */
export const host: Host = {
  nextTask: () =>
    new Promise((resolve) => {
      waiting.push(resolve);
      postMessage.call(channel.port2, 0);
    }),
  // The browser lets promises settle between the listeners of one event.
  inOneTask: (callbacks) =>
    new Promise((resolve) => {
      for (const callback of [...callbacks, resolve])
        addEventListener.call(batches.port1, 'message', () => callback(), { once: true });
      postMessage.call(batches.port2, 0);
    }),
  after(ms, callback) {
    const id = setTimeout(callback, ms);
    return () => clearTimeout(id);
  },
  reportError,
};
