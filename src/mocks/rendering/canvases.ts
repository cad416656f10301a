import type { Clock } from '../clock/clock.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';

/** One for the browser to learn that something was drawn, and one to take it. */
const PAINTS_PER_OFFSCREEN_PICTURE = 2;
/** A real frame is known to be over only when the next begins, and an uncaptured tick has no capture to start one. */
const PAINTS_PER_UNSEEN_OFFSCREEN_TICK = PAINTS_PER_OFFSCREEN_PICTURE + 1;

const unshown = new WeakSet<object>();

/** Made by `new OffscreenCanvas`, so it is never on screen. */
export function isUnshown(canvas: object): boolean {
  return unshown.has(canvas);
}

/**
 * What is drawn offscreen reaches the page in a later real frame, so a picture waits for that. A worker
 * must not ask for a real animation frame of its own: Chrome's `beginFrame` then never returns.
 */
export function mockOffscreenCanvas(clock: Clock): void {
  let isUsed = false;
  let paintsLeft = PAINTS_PER_OFFSCREEN_PICTURE;
  patchMethod(HTMLCanvasElement.prototype, 'transferControlToOffscreen', (_canvas, original) => {
    isUsed = true;
    return original();
  });
  clock.add({
    move: () => (paintsLeft = PAINTS_PER_OFFSCREEN_PICTURE),
    layout(shown) {
      if (!shown || !isUsed || paintsLeft === 0) return;
      paintsLeft--;
      clock.note({ unseenDrawing: true });
      clock.requestPaint();
    },
  });
}

/** Only a real frame clears a WebGL canvas, so without one each tick would draw over the one before. */
export function mockWebGl(clock: Clock): void {
  const contexts = new Set<WeakRef<WebGLRenderingContext>>();
  const known = new WeakSet<object>();
  let paints = 0;
  for (const path of ['HTMLCanvasElement.prototype', 'OffscreenCanvas.prototype']) {
    patchMethod(globalNamed(path), 'getContext', (owner, original, kind, ...rest) => {
      const context = original(kind, ...rest) as WebGLRenderingContext | null;
      const isWebGl = String(kind).includes('webgl');
      if (!context || known.has(owner)) return context;
      known.add(owner);
      if (!isWebGl) return context;
      contexts.add(new WeakRef(context));
      return context;
    });
  }

  patchConstructor('OffscreenCanvas', (construct, ...args: unknown[]) => {
    const canvas = construct(...args);
    unshown.add(canvas);
    return canvas;
  });

  clock.add({
    move: () => (paints = 0),
    layout(shown) {
      let needed = 0;
      for (const reference of contexts) {
        const context = reference.deref();
        if (!context) {
          contexts.delete(reference);
          continue;
        }
        const isOffscreen = !('isConnected' in context.canvas);
        // Many pages make one only to see whether they can.
        const isInUse = isOffscreen ? !unshown.has(context.canvas) : (context.canvas as Element).isConnected;
        // Firefox shows an offscreen picture when its drawing has ended, however late that is.
        if (shown && isOffscreen) context.finish();
        if (isInUse && !context.getContextAttributes()?.preserveDrawingBuffer)
          needed = Math.max(needed, isOffscreen && !shown ? PAINTS_PER_UNSEEN_OFFSCREEN_TICK : 1);
      }
      if (paints++ < needed) clock.requestPaint();
    },
  });
}
