import { writeFile } from 'node:fs/promises';
import { areaOf, wholeOf, type Box, type Size } from '../../system/boxes.js';
import { crop, toSharp } from '../pixels/raster.js';
import type { SideFrame } from '../side.js';
import type { StoredFrames } from '../viewer/data.js';
import type { ReportFolder } from './folder.js';

/** Limits on the work to rebuild one frame: the number of patches, and their total area in whole frames. */
const MOST_PATCHES = 40;
const MOST_COVERAGE = 3;

/** Stores frames on disk, losslessly: a whole picture now and then, and otherwise only the boxes that changed. */
export class FrameStore implements StoredFrames {
  readonly patches: StoredFrames['patches'] = [];
  readonly frames: StoredFrames['frames'] = [];
  private from = 0;

  constructor(
    readonly folder: ReportFolder,
    readonly size: Size,
  ) {}

  async add({ raster, changed, png }: Pick<SideFrame, 'raster' | 'changed' | 'png'>): Promise<void> {
    const stack = [...this.patches.slice(this.from), ...changed];
    const coverage = (boxes: Box[]): number =>
      boxes.reduce((sum, box) => sum + areaOf(box), 0) / areaOf(raster);
    const isWhole = coverage(changed) > 0.5 || stack.length > MOST_PATCHES || coverage(stack) > MOST_COVERAGE;
    if (isWhole) this.from = this.patches.length;
    const added = (isWhole ? [wholeOf(raster)] : changed).map((box) => ({
      ...box,
      picture: this.folder.newPicture(),
    }));
    this.patches.push(...added);
    this.frames.push([this.from, this.patches.length]);

    const encode = async (box: Box): Promise<Buffer> =>
      (await toSharp(isWhole ? raster : crop(raster, box))).png({ compressionLevel: 3 }).toBuffer();
    await Promise.all(
      added.map(async (patch) =>
        writeFile(this.folder.pathOf(patch.picture), isWhole && png ? png : await encode(patch)),
      ),
    );
  }
}
