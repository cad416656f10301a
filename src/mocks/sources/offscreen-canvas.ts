import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';

/** One for the browser to learn that the worker has drawn, and one to take what it drew. */
const PAINTS_PER_PICTURE = 2;

/**
 * What a worker draws reaches the page in a later real frame, so a picture waits for that. The worker
 * must not ask for a real animation frame of its own: Chrome's `beginFrame` then never returns.
 */
export function mockOffscreenCanvas(clock: Clock): void {
  let draws = false;
  let paintsOwed = PAINTS_PER_PICTURE;
  patchMethod(globalNamed('OffscreenCanvas.prototype'), 'getContext', (_canvas, original, ...args) => {
    draws = true;
    return original(...args);
  });
  clock.add({
    move: () => (paintsOwed = PAINTS_PER_PICTURE),
    layout(shown) {
      if (!shown || !draws || paintsOwed === 0) return;
      paintsOwed--;
      clock.note({ unseenDrawing: true });
      clock.requestPaint();
    },
  });
}
