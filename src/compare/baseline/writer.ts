import { createHash } from 'node:crypto';
import { appendFile, writeFile } from 'node:fs/promises';
import type { Box, Size } from '../../system/boxes.js';
import { crop, toSharp, type Raster } from '../pixels/raster.js';
import type { Side, SideFrame } from '../side.js';
import {
  BASELINE_FORMAT,
  FRAMES,
  MANIFEST,
  type BaselineKind,
  type FrameHeader,
  type Manifest,
} from './format.js';

/** What a baseline holds of a frame, beside its pixels. */
export interface FrameNotes extends Pick<SideFrame, 'ignored'>, Pick<FrameHeader, 'document'> {
  changed: Box[];
}

/** Writes a baseline's two files, where `pathOf` says. */
export class BaselineWriter {
  frames = 0;
  size: Size = { width: 0, height: 0 };
  private readonly hash = createHash('sha256');

  constructor(
    private readonly pathOf: (name: string) => string,
    private readonly asWritten: (text: string) => string,
  ) {}

  async add(raster: Raster, { changed, ignored, document }: FrameNotes): Promise<void> {
    this.frames++;
    this.size = { width: raster.width, height: raster.height };
    const pngs = await Promise.all(
      changed.map(async (box) => (await toSharp(crop(raster, box))).png().toBuffer()),
    );
    const header: FrameHeader = {
      ...(changed.length > 0 && {
        patches: changed.map((box, index) => ({ ...box, bytes: pngs[index]!.length })),
      }),
      ...(ignored.length > 0 && {
        ignored: ignored.map(({ selector, boxes }) => ({ selector: this.asWritten(selector), boxes })),
      }),
      document,
    };
    const json = Buffer.from(JSON.stringify(header));
    const record = Buffer.concat([Buffer.alloc(4), json, ...pngs]);
    record.writeUInt32BE(json.length);
    this.hash.update(record);
    await appendFile(this.pathOf(FRAMES), record);
  }

  async finish(
    facts: Side['facts'],
    { version, redrawsTiles }: BaselineKind,
    options: Manifest['options'],
  ): Promise<void> {
    const { size, frames } = this;
    const sha256 = this.hash.digest('hex');
    const manifest: Manifest = {
      ...{ ...BASELINE_FORMAT, version, redrawsTiles },
      ...facts,
      platform: process.platform,
      ...size,
      frames,
      sha256,
      options,
    };
    await writeFile(this.pathOf(MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
  }
}
