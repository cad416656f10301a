import { readFile } from 'node:fs/promises';
import { overlap, type Box } from '../../system/boxes.js';
import { blankRaster, decode, paste, type Raster } from '../pixels/raster.js';
import type { FrameStore } from '../report/frame-store.js';

/** Reads back one box of a store's frames. Frames must be requested in increasing order. */
export class FrameStoreReader {
  private readonly raster: Raster;
  private applied = 0;

  constructor(
    private readonly store: FrameStore,
    private readonly window: Box,
  ) {
    this.raster = blankRaster(window);
  }

  /** The raster is reused by the next call. */
  async at(index: number): Promise<Raster> {
    const [from, to] = this.store.frames[index]!;
    for (const patch of this.store.patches.slice(Math.max(from, this.applied), to)) {
      if (!overlap(patch, this.window)) continue;
      const picture = await decode(await readFile(this.store.folder.pathOf(patch.picture)));
      paste(this.raster, picture, patch.x - this.window.x, patch.y - this.window.y);
    }
    this.applied = to;
    return this.raster;
  }
}
