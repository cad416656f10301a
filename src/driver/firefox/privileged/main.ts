// Runs in Firefox's own window, not in a page.
import { compositorPainter, showWholeWindow } from './compositor.js';
import {
  closePages,
  removeSuggestions,
  removeWorkerListener,
  resize,
  setPreferences,
} from './housekeeping.js';
import { Mirror } from './mirror.js';
import { browser, followFront, limitFullScreen, recordFront, type Painter } from './window.js';
import type { Snapshot, SnapshotSettings, WindowApi } from './messages.js';

declare const IOUtils: { write(path: string, bytes: Uint8Array): Promise<number> };

let take: (mayHaveChanged: boolean) => Promise<Snapshot>;

async function startCapture(settings: SnapshotSettings): Promise<void> {
  recordFront();
  const { width, height, file } = settings;
  const canvas = document.createElementNS('http://www.w3.org/1999/xhtml', 'canvas') as HTMLCanvasElement;
  const context = Object.assign(canvas, { width, height }).getContext('2d', { willReadFrequently: true })!;
  const paint = settings.fromCompositor
    ? await compositorPainter(context, settings)
    : snapshotPainter(context, settings);
  const mirror = new Mirror(context);
  take = async (mayHaveChanged) => {
    if (!(await paint(mayHaveChanged))) return { offset: 0, length: 0 };
    const changed = mirror.update();
    if (changed.length === 0) return changed;
    if (!file) return { ...changed, png: canvas.toDataURL().replace(/^[^,]*,/, '') };
    await IOUtils.write(file, new Uint8Array(mirror.pixels.buffer, changed.offset, changed.length));
    return changed;
  };
}

/** Repaints the page, as for printing. Only this route keeps transparency. */
function snapshotPainter(
  context: CanvasRenderingContext2D,
  { scale, background }: SnapshotSettings,
): Painter {
  context.globalCompositeOperation = 'copy';
  return async () => {
    const bitmap = await browser.browsingContext.currentWindowGlobal.drawSnapshot(null, scale, background);
    context.drawImage(bitmap, 0, 0);
    bitmap.close();
    return true;
  };
}

const pagereel: WindowApi = {
  removeSuggestions,
  removeWorkerListener,
  setPreferences,
  resize,
  limitFullScreen,
  closePages: () => (showWholeWindow(), closePages()),
  startCapture,
  followFront,
  capture: async (force) => JSON.stringify(await take(force)),
};
Object.assign(window, { pagereel });
