import type { Clock } from '../clock/clock.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';

/** One real frame for the browser to notice the drawing, and one to show it. */
const PAINTS_PER_OFFSCREEN_PICTURE = 2;
/** A real frame is known to be over only when the next begins. A tick without a capture must request that one too. */
const PAINTS_PER_UNSEEN_OFFSCREEN_TICK = PAINTS_PER_OFFSCREEN_PICTURE + 1;

const unshown = new WeakSet<object>();

/** True for a canvas made by `new OffscreenCanvas`, which is never on screen. */
export function isUnshown(canvas: object): boolean {
  return unshown.has(canvas);
}

/**
 * Requests real frames before a capture, because offscreen drawing reaches the page only in a later one. A worker must not
 * request a real animation frame itself, or Chrome's `beginFrame` never returns.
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

/** Requests a real frame in each tick. Only that clears a WebGL canvas, so each tick would otherwise draw over the last. */
export function mockWebGl(clock: Clock): void {
  const contexts = new Set<WeakRef<WebGLRenderingContext>>();
  const known = new WeakSet<object>();
  let paints = 0;
  for (const path of ['HTMLCanvasElement.prototype', 'OffscreenCanvas.prototype']) {
    patchMethod(globalNamed(path), 'getContext', (owner, original, kind, ...rest) => {
      const context = original(kind, ...rest) as WebGLRenderingContext | null;
      if (context && !known.has(owner) && String(kind).includes('webgl')) {
        known.add(owner);
        contexts.add(new WeakRef(context));
      }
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
        // Many pages create a context only to test for support.
        const isInUse = isOffscreen ? !unshown.has(context.canvas) : (context.canvas as Element).isConnected;
        // Wait for the drawing, because Firefox shows an offscreen picture whenever that ends, however late.
        if (shown && isOffscreen) context.finish();
        if (isInUse && !context.getContextAttributes()?.preserveDrawingBuffer)
          needed = Math.max(needed, isOffscreen && !shown ? PAINTS_PER_UNSEEN_OFFSCREEN_TICK : 1);
      }
      if (paints++ < needed) clock.requestPaint();
    },
  });
}
