import type { Clock } from '../clock/clock.js';
import { nameOf } from '../page/locate.js';
import type { Tree } from '../page/tree.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';

/** Warns of what documents and workers can use that no clock can control. */
export function warnOfLiveSources(clock: Clock): void {
  const live = {
    SharedWorker: 'A shared worker',
    RTCPeerConnection: 'A WebRTC connection',
    WebTransport: 'A WebTransport connection',
  };
  for (const [name, subject] of Object.entries(live)) {
    patchConstructor(name, (construct, ...args: unknown[]) => {
      clock.warn(`${subject} runs in real time, not with the page's clock.`);
      return construct(...args);
    });
  }
  patchMethod(globalNamed('Atomics'), 'waitAsync', (_atomics, original, ...args) => {
    if (Number(args[3]) > 0 && Number(args[3]) < Infinity)
      clock.warn("Atomics.waitAsync() times out in real time, not with the page's clock.");
    return original(...args);
  });
}

/** Warns of elements that the browser animates out of any script's reach. */
export function warnOfBuiltInMotion(clock: Clock, tree: Tree): void {
  const elements = tree.tracker('marquee, progress');
  clock.add({
    layout(shown) {
      for (const element of shown ? elements() : []) {
        const moves =
          element.matches('marquee, :indeterminate') &&
          element.checkVisibility({ visibilityProperty: true }) &&
          (element.localName === 'marquee' || getComputedStyle(element).appearance !== 'none');
        if (moves)
          clock.warn(
            `The browser animates ${nameOf(element)} by itself, in real time. Leave it out with --hide.`,
          );
      }
    },
  });
}
