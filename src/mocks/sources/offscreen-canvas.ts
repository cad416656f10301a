import type { Clock } from '../clock/clock.js';
import { realAnimationFrame } from '../host.js';
import { globalNamed, patchMethod } from '../patch.js';

/** A canvas that is not shown anywhere gets no frames. */
const LONGEST_FRAME_MS = 500;

/** What a worker draws reaches the page in the worker's next real frame, so a picture waits for that. */
export function mockOffscreenCanvas(clock: Clock): void {
  let draws = false;
  let sentAt = -1;
  patchMethod(globalNamed('OffscreenCanvas.prototype'), 'getContext', (_canvas, original, ...args) => {
    draws = true;
    return original(...args);
  });
  clock.add({
    layout(shown) {
      if (!shown || !draws || sentAt === clock.now) return;
      sentAt = clock.now;
      clock.note({ unseenDrawing: true });
      const sent = new Promise((resolve) => realAnimationFrame(() => realAnimationFrame(resolve)));
      clock.hold(sent, undefined, LONGEST_FRAME_MS);
      clock.requestPaint();
    },
  });
}
