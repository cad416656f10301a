import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { copyLayer } from '../compose/patches.js';
import type { DisposalStack } from '../system/disposal.js';
import { blankImage, oncePerImage, openImage, type Image } from '../system/images.js';
import { temporaryFolder } from '../system/temporary.js';
import type { Content } from './server.js';

/** The pictures of a previewed scene, which may be made in any order. Frames that are alike share a file. */
export class FrameFiles {
  private readonly paths = new Map<number, string>();
  private readonly waiting = new Set<() => void>();
  private readonly write: (image: Image) => Promise<string>;
  private readonly format: 'png' | 'jpeg';
  private whole: Image | undefined;
  private hasEnded = false;

  constructor(hasAlpha: boolean, stack: DisposalStack) {
    const folder = temporaryFolder(stack);
    let count = 0;
    this.format = hasAlpha ? 'png' : 'jpeg';
    this.write = oncePerImage(async (image) => {
      const [path, picture] = [join(folder, String(count++)), await openImage(this.inOnePiece(image))];
      const options = { quality: 92, chromaSubsampling: '4:4:4', optimiseCoding: false };
      await writeFile(path, await (hasAlpha ? picture.png() : picture.jpeg(options)).toBuffer());
      return path;
    });
  }

  get count(): number {
    return this.paths.size;
  }

  has(frame: number): boolean {
    return this.paths.has(frame);
  }

  async add(frame: number, image: Image): Promise<void> {
    if (!this.has(frame)) this.paths.set(frame, await this.write(image));
    this.wake();
  }

  /** No more will come. */
  end(): void {
    this.hasEnded = true;
    this.wake();
  }

  /** Waits until the frame is there. Undefined if it never comes. */
  async read(frame: number): Promise<Content | undefined> {
    while (!this.has(frame) && !this.hasEnded)
      await new Promise<void>((resolve) => this.waiting.add(resolve));
    const path = this.paths.get(frame);
    return path === undefined ? undefined : { type: `image/${this.format}`, body: await readFile(path) };
  }

  /** `image.data` would take new memory for each frame. */
  private inOnePiece(image: Image): Image {
    if (!image.bands) return image;
    if (this.whole?.height !== image.height) this.whole = blankImage(image);
    copyLayer({ image, x: 0, y: 0 }, { image: this.whole, x: 0, y: 0 });
    return this.whole;
  }

  private wake(): void {
    for (const resolve of this.waiting) resolve();
    this.waiting.clear();
  }
}
