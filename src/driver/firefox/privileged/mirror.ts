import type { Snapshot } from './messages.js';

/** Reading in strips of this size is faster, because the allocator reuses their memory. A whole picture needs new memory. */
const STRIP_PIXELS = 100_000;

/** A copy of a canvas's pixels, which tells what has changed since the last update. */
export class Mirror {
  readonly pixels: Uint32Array<ArrayBuffer>;
  private isBlank = true;

  constructor(private readonly context: CanvasRenderingContext2D) {
    this.pixels = new Uint32Array(context.canvas.width * context.canvas.height);
  }

  update(): Snapshot {
    const { width, height } = this.context.canvas;
    const rows = Math.ceil(STRIP_PIXELS / width);
    let [first, end] = this.isBlank ? [0, this.pixels.length] : [Infinity, 0];
    for (let top = 0; top < height; top += rows) {
      const { buffer } = this.context.getImageData(0, top, width, Math.min(rows, height - top)).data;
      const strip = new Uint32Array(buffer);
      const start = top * width;
      if (differs(strip, this.pixels.subarray(start))) {
        this.pixels.set(strip, start);
        [first, end] = [Math.min(first, start), Math.max(end, start + strip.length)];
      }
      // Frees the strip now, rather than at the next garbage collection.
      (buffer as { transfer?(length: number): unknown }).transfer?.(0);
    }
    this.isBlank = false;
    return end === 0 ? { offset: 0, length: 0 } : { offset: first * 4, length: (end - first) * 4 };
  }
}

function differs(strip: Uint32Array, known: Uint32Array): boolean {
  for (let index = 0; index < strip.length; index++) if (strip[index] !== known[index]) return true;
  return false;
}
