import { createHash } from 'node:crypto';
import { appendFile, writeFile } from 'node:fs/promises';
import type { Delivery } from '../../encode/index.js';
import type { Size } from '../../system/boxes.js';
import type { Job } from '../../system/job.js';
import { crop, toSharp } from '../pixels/raster.js';
import type { Side, SideFrame } from '../side.js';
import { StagedFolder } from '../staged-folder.js';
import type { CompareResult } from '../types.js';
import {
  BASELINE_FORMAT,
  FRAMES,
  MANIFEST,
  readManifest,
  type FrameHeader,
  type Manifest,
} from './format.js';

const FILES = [FRAMES, MANIFEST];

/** Writes a baseline. An earlier one stays as it is until `commit`. */
export class BaselineWriter {
  frames = 0;
  size: Size = { width: 0, height: 0 };
  private readonly hash = createHash('sha256');

  static async open(path: string, job: Job): Promise<BaselineWriter> {
    const writer = new BaselineWriter(new StagedFolder('--baseline', path, MANIFEST, job));
    writer.folder.refuseToReplaceOthers(FILES, await writer.earlierFiles());
    return writer;
  }

  private constructor(private readonly folder: StagedFolder) {}

  async add({ raster, changed, ignored }: SideFrame): Promise<void> {
    this.frames++;
    this.size = { width: raster.width, height: raster.height };
    const pngs = await Promise.all(
      changed.map(async (box) => (await toSharp(crop(raster, box))).png().toBuffer()),
    );
    const header: FrameHeader = {
      ...(changed.length > 0 && {
        patches: changed.map((box, index) => ({ ...box, bytes: pngs[index]!.length })),
      }),
      ...(ignored.length > 0 && { ignored }),
    };
    const json = Buffer.from(JSON.stringify(header));
    const record = Buffer.concat([Buffer.alloc(4), json, ...pngs]);
    record.writeUInt32BE(json.length);
    this.hash.update(record);
    await appendFile(this.folder.stagedPath(FRAMES), record);
  }

  async finish(facts: Side['facts'], options: Manifest['options']): Promise<void> {
    const { size, frames } = this;
    const sha256 = this.hash.digest('hex');
    const manifest: Manifest = {
      ...BASELINE_FORMAT,
      ...facts,
      platform: process.platform,
      ...size,
      frames,
      sha256,
      options,
    };
    await writeFile(this.folder.stagedPath(MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
  }

  async commit(others: Delivery[]): Promise<CompareResult['outputs']> {
    this.folder.commit(FILES, await this.earlierFiles(), others);
    return [MANIFEST, FRAMES].map((name) => this.folder.describe(name));
  }

  private async earlierFiles(): Promise<string[]> {
    return (await readManifest(this.folder.path)) ? FILES : [];
  }
}
