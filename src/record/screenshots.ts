import { writeWhole } from '../system/write-whole.js';

/** The pictures that `screenshot` steps took. They are written only once the recording is complete. */
export class Screenshots {
  private readonly pictures = new Map<string, Buffer>();
  readonly keep = (path: string, png: Buffer): void => void this.pictures.set(path, png);

  async commit(): Promise<Array<{ path: string; bytes: number }>> {
    for (const [path, png] of this.pictures) await writeWhole(path, png);
    return [...this.pictures].map(([path, png]) => ({ path, bytes: png.length }));
  }
}
