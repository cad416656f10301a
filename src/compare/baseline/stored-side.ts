import { createHash } from 'node:crypto';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { wholeOf } from '../../system/boxes.js';
import { codeOf, messageOf, PagereelError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { unpack, type Described } from '../document/stored.js';
import { blankRaster, crop, decode, paste, type Raster } from '../pixels/raster.js';
import type { Side, SideFrame } from '../side.js';
import { damaged, FRAMES, MANIFEST, type FrameHeader, type Manifest } from './format.js';

/** Plays a baseline back. */
export class StoredSide implements Side {
  readonly facts: Side['facts'];
  private raster: Raster;
  private described: Described | undefined;
  private position = 0;
  private index = 0;

  /** Checks the frames in full first, so that damage is never taken for a difference. */
  static async open(folder: string, manifest: Manifest, ignore: string[], job: Job): Promise<StoredSide> {
    if ((await stat(join(folder, FRAMES)).catch(() => undefined))?.isFile() === false)
      throw damaged(folder, `${FRAMES} is not a regular file`);
    const file = await open(join(folder, FRAMES)).catch((error: unknown) => {
      throw damaged(folder, codeOf(error) === 'ENOENT' ? `${FRAMES} is missing` : messageOf(error));
    });
    job.stack.defer(() => file.close());
    const hash = createHash('sha256');
    for await (const chunk of file.createReadStream({ autoClose: false })) hash.update(chunk as Buffer);
    if (hash.digest('hex') !== manifest.sha256)
      throw damaged(folder, `${FRAMES} is not the file that ${MANIFEST} describes`);
    return new StoredSide(folder, manifest, file, (await file.stat()).size, ignore);
  }

  private constructor(
    private readonly folder: string,
    readonly manifest: Manifest,
    private readonly file: FileHandle,
    private readonly size: number,
    private readonly ignore: string[],
  ) {
    const { input, title, browser, browserVersion } = manifest;
    this.facts = { input, title, browser, browserVersion };
    this.raster = blankRaster(manifest);
  }

  next(): Promise<SideFrame | undefined> {
    return this.readFrame().catch((error: unknown) => {
      throw error instanceof PagereelError
        ? error
        : damaged(this.folder, `frame ${this.index} cannot be read`);
    });
  }

  describe(): Promise<Described | undefined> {
    return Promise.resolve(this.described);
  }

  private async readFrame(): Promise<SideFrame | undefined> {
    const { frames: total } = this.manifest;
    if ((this.index === total) !== (this.position === this.size))
      throw damaged(this.folder, `it does not hold ${total} frames`);
    if (this.index === total) return undefined;
    const header = await this.read((await this.read(4)).readUInt32BE());
    const { patches = [], ignored = [], document } = JSON.parse(header.toString()) as FrameHeader;
    if (document !== undefined) this.described = unpack(document, this.described);
    // The frame before may still be in use.
    if (patches.length > 0) this.raster = crop(this.raster, wholeOf(this.raster));
    let png: Buffer | undefined;
    for (const { x, y, width, height, bytes } of patches) {
      const file = await this.read(bytes);
      // A baseline may come from a report of unknown origin, and the decoder takes any format and size.
      const isAsListed =
        file.toString('latin1', 1, 4) === 'PNG' &&
        file.readUInt32BE(16) === width &&
        file.readUInt32BE(20) === height;
      if (!isAsListed || width > this.raster.width || height > this.raster.height)
        throw damaged(this.folder, 'its frames do not have the size that it gives');
      paste(this.raster, await decode(file), x, y);
      png = width === this.raster.width && height === this.raster.height ? file : undefined;
    }
    if (this.index++ === 0 && !png)
      throw damaged(this.folder, 'its frames do not have the size that it gives');
    const changed = patches.map(({ bytes: _, ...box }) => box);
    const wanted = ignored.filter(({ selector }) => this.ignore.includes(selector));
    return { raster: this.raster, changed, png, ignored: wanted, text: [], total };
  }

  private async read(length: number): Promise<Buffer> {
    if (this.position + length > this.size) throw damaged(this.folder, `${FRAMES} ends too soon`);
    const { buffer } = await this.file.read(Buffer.alloc(length), 0, length, this.position);
    this.position += length;
    return buffer;
  }
}
