import type { Box } from '../../mocks/protocol.js';
import type { StoredFrames } from './data.js';

export interface Outline {
  boxes: Box[];
  colour: string;
  isDashed: boolean;
}

export class FrameCanvas {
  private readonly picture = document.createElement('canvas');
  /** The slice of the patches that `picture` holds. */
  private drawn = { from: 0, to: 0 };

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly store: StoredFrames,
    private readonly folder: string,
    size: StoredFrames['size'],
  ) {
    Object.assign(this.picture, size);
  }

  /** Draws a frame off screen, so that all canvases can then change at once. Calls must not overlap. */
  async load(index: number): Promise<void> {
    const [from, to] = this.store.frames[index] ?? [0, 0];
    const goesOn = from === this.drawn.from && to >= this.drawn.to;
    const patches = this.store.patches.slice(goesOn ? this.drawn.to : from, to);
    const images = await Promise.all(
      patches.map(({ picture }) => loadImage(`${this.folder}/${picture}.png`)),
    );
    const context = this.picture.getContext('2d')!;
    if (!goesOn) context.reset();
    for (const [place, { x, y, width, height }] of patches.entries()) {
      context.clearRect(x, y, width, height);
      context.drawImage(images[place]!, x, y);
    }
    this.drawn = { from, to };
  }

  /** Shows the `part` of the frame, with `factor` pixels for each of its own. */
  show(outlines: Outline[], part: Box, factor: number): void {
    const { canvas } = this;
    Object.assign(canvas, { width: part.width * factor, height: part.height * factor });
    const context = canvas.getContext('2d')!;
    context.setTransform(factor, 0, 0, factor, -part.x * factor, -part.y * factor);
    context.imageSmoothingEnabled = false;
    context.drawImage(this.picture, 0, 0);
    const unit = part.width / (canvas.clientWidth || part.width);
    const gap = Math.ceil(4 * unit);
    context.lineWidth = 2 * unit;
    for (const { boxes, colour, isDashed } of outlines) {
      context.strokeStyle = colour;
      context.setLineDash(isDashed ? [gap, gap] : []);
      for (const { x, y, width, height } of boxes)
        context.strokeRect(x - gap, y - gap, width + 2 * gap, height + 2 * gap);
    }
  }
}

function loadImage(src: string): Promise<HTMLImageElement> {
  return new Promise((resolve, reject) => {
    const image = new Image();
    image.onload = () => resolve(image);
    image.onerror = () => reject(new Error(`${src} did not load`));
    image.src = src;
  });
}
