import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';

/** One for the browser to learn that something was drawn, and one to take it. */
const PAINTS_PER_OFFSCREEN_PICTURE = 2;

/**
 * What is drawn offscreen reaches the page in a later real frame, so a picture waits for that. A worker
 * must not ask for a real animation frame of its own: Chrome's `beginFrame` then never returns.
 */
export function mockOffscreenCanvas(clock: Clock): void {
  let isUsed = false;
  let paintsOwed = PAINTS_PER_OFFSCREEN_PICTURE;
  patchMethod(HTMLCanvasElement.prototype, 'transferControlToOffscreen', (_canvas, original) => {
    isUsed = true;
    return original();
  });
  clock.add({
    move: () => (paintsOwed = PAINTS_PER_OFFSCREEN_PICTURE),
    layout(shown) {
      if (!shown || !isUsed || paintsOwed === 0) return;
      paintsOwed--;
      clock.note({ unseenDrawing: true });
      clock.requestPaint();
    },
  });
}

/** Only a real frame clears a WebGL canvas, so without one each tick would draw over the one before. */
export function mockWebGl(clock: Clock): void {
  const canvases = new Set<WeakRef<HTMLCanvasElement | OffscreenCanvas>>();
  const known = new WeakSet<object>();
  let paintedAt = -1;
  const warnUnlessGivenAnother = (canvas: object): void =>
    queueMicrotask(() => {
      if (known.has(canvas)) return;
      clock.warn(
        'The page asked for WebGL, which this browser cannot give here. Use --browser chrome, or give Firefox a display, as xvfb-run does.',
      );
    });
  for (const path of ['HTMLCanvasElement.prototype', 'OffscreenCanvas.prototype']) {
    patchMethod(globalNamed(path), 'getContext', (owner, original, kind, ...rest) => {
      const context = original(kind, ...rest) as WebGLRenderingContext | null;
      const isWebGl = String(kind).includes('webgl');
      if (!context && isWebGl) warnUnlessGivenAnother(owner);
      if (!context || known.has(owner)) return context;
      known.add(owner);
      if (isWebGl && !context.getContextAttributes()?.preserveDrawingBuffer)
        canvases.add(new WeakRef(context.canvas));
      return context;
    });
  }

  clock.add({
    layout() {
      if (paintedAt === clock.now) return;
      paintedAt = clock.now;
      for (const reference of canvases) {
        const canvas = reference.deref();
        if (!canvas) canvases.delete(reference);
        // Many pages make one only to see whether they can.
        else if (!('isConnected' in canvas) || canvas.isConnected) clock.requestPaint();
      }
    },
  });
}
