// Runs in Firefox's own window, not in a page.
import { compositorPainter } from '../firefox/compositor.js';
import { browser, type Painter } from '../firefox/window.js';
import type { Snapshot, SnapshotSettings } from '../protocol.js';

declare const IOUtils: { write(path: string, bytes: Uint8Array): Promise<number> };

let take: (mayHaveChanged: boolean) => Promise<Snapshot>;

async function start(settings: SnapshotSettings): Promise<void> {
  const { width, height, file } = settings;
  const canvas = document.createElementNS('http://www.w3.org/1999/xhtml', 'canvas') as HTMLCanvasElement;
  const context = Object.assign(canvas, { width, height }).getContext('2d', { willReadFrequently: true })!;
  const paint = settings.fromCompositor
    ? await compositorPainter(context, settings)
    : snapshotPainter(context, settings);
  let last: Uint32Array | undefined;
  take = async (mayHaveChanged) => {
    if (!(await paint(mayHaveChanged || !last))) return { offset: 0, length: 0 };
    const pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
    const changed = changedRange(pixels, last);
    last = pixels;
    if (changed.length > 0)
      await IOUtils.write(file, new Uint8Array(pixels.buffer, changed.offset, changed.length));
    return changed;
  };
}

/** Has the page paint itself anew, as for printing. Only this keeps transparency. */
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

function changedRange(pixels: Uint32Array, before: Uint32Array | undefined): Snapshot {
  let [first, end] = [0, pixels.length];
  while (before && first < end && pixels[first] === before[first]) first++;
  while (before && end > first && pixels[end - 1] === before[end - 1]) end--;
  return { offset: first * 4, length: (end - first) * 4 };
}

Object.assign(window, {
  pagereel: { start, take: async (force: boolean) => JSON.stringify(await take(force)) },
});
