import type { Sharp } from 'sharp';
import { readApng } from './apng.js';
import type { Frames } from './types.js';

/** Frames are decoded in batches of about this size, because sharp starts from the first frame on every call. */
const BATCH_BYTES = 64 * 2 ** 20;

export async function readFrames(bytes: Buffer, kind: 'gif' | 'webp' | 'apng'): Promise<Frames> {
  const frames = kind === 'apng' ? await readApng(bytes) : await readWithSharp(bytes);
  // Browsers show a frame of 10 ms or less for 100 ms.
  return { ...frames, delays: frames.delays.map((delay) => (delay <= 10 ? 100 : delay)) };
}

async function readWithSharp(bytes: Buffer): Promise<Frames> {
  const { default: sharp } = await import('sharp');
  const open = (page: number, pages: number): Sharp => sharp(bytes, { page, pages, failOn: 'none' });
  const { width, height, pages = 1, delay = [], loop = 0 } = await open(0, 1).metadata();
  const frameBytes = width * height * 4;
  const batchSize = Math.max(1, Math.floor(BATCH_BYTES / frameBytes));
  let batch: { first: number; pixels: Promise<Buffer> } | undefined;
  return {
    delays: Array.from({ length: pages }, (_, index) => delay[index] ?? 0),
    plays: loop,
    async png(index) {
      const first = index - (index % batchSize);
      if (batch?.first !== first)
        batch = {
          first,
          pixels: open(first, Math.min(batchSize, pages - first))
            .ensureAlpha()
            .raw()
            .toBuffer(),
        };
      const pixels = (await batch.pixels).subarray((index - first) * frameBytes).subarray(0, frameBytes);
      return sharp(pixels, { raw: { width, height, channels: 4 } })
        .png({ compressionLevel: 1 })
        .toBuffer();
    },
  };
}
