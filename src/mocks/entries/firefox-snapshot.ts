// Runs in Firefox's own window, not in a page.
import type { Snapshot, SnapshotRequest } from '../protocol.js';

interface WindowGlobal {
  drawSnapshot(rect: null, scale: number, background: string): Promise<ImageBitmap>;
}

declare const gBrowser: { selectedBrowser: { browsingContext: { currentWindowGlobal: WindowGlobal } } };
declare const IOUtils: { write(path: string, bytes: Uint8Array): Promise<number> };

// A link can open another tab in front.
const browser = gBrowser.selectedBrowser;
let canvas: OffscreenCanvasRenderingContext2D | undefined;
let last: Uint32Array | undefined;

async function pagereelSnapshot({
  width,
  height,
  scale,
  background,
  file,
}: SnapshotRequest): Promise<string> {
  const bitmap = await browser.browsingContext.currentWindowGlobal.drawSnapshot(null, scale, background);
  canvas ??= new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
  canvas.globalCompositeOperation = 'copy';
  canvas.drawImage(bitmap, 0, 0);
  bitmap.close();
  const pixels = new Uint32Array(canvas.getImageData(0, 0, width, height).data.buffer);
  const changed = changedRange(pixels, last);
  last = pixels;
  if (changed.length > 0)
    await IOUtils.write(file, new Uint8Array(pixels.buffer, changed.offset, changed.length));
  return JSON.stringify(changed);
}

function changedRange(pixels: Uint32Array, before: Uint32Array | undefined): Snapshot {
  let [start, end] = [0, pixels.length];
  while (before && start < end && pixels[start] === before[start]) start++;
  while (before && end > start && pixels[end - 1] === before[end - 1]) end--;
  return { offset: start * 4, length: (end - start) * 4 };
}

Object.assign(window, { pagereelSnapshot });
