import { setImmediate as nextTurn } from 'node:timers/promises';
import { areaOf, type Box, type Size } from '../../system/boxes.js';
import type { Image } from '../../system/images.js';
import { pixelKernel, type PixelKernel } from '../../system/pixel-kernel.js';
import { weightsFor, type Axis } from './weights.js';

/** The most that one call of the kernel draws, and room for the weights of that. */
const PART = { width: 2048, height: 32 };
const TABLE_BYTES = 2 ** 22;

/** RGBA pixels with premultiplied alpha, in a scaler's memory. */
export type Surface = Image;

/** Where each pixel of a target is in its source. */
export interface Mapping {
  x: Axis;
  y: Axis;
}

/** Where a box of the source is shown. */
export function inTarget({ x, y, width, height }: Box, mapping: Mapping): Box {
  const { x: across, y: down } = mapping;
  return {
    x: (x - across.start) / across.step,
    y: (y - down.start) / down.step,
    width: width / across.step,
    height: height / down.step,
  };
}

/**
 * Scales between surfaces. sharp cannot do what a camera needs: positions between pixels, motion blur, and
 * redrawing one part so that it joins the rest exactly.
 */
export class Scaler<Name extends string> {
  readonly surfaces: Record<Name, Surface>;
  private readonly kernel: PixelKernel;
  private readonly line: number;

  constructor(sizes: Record<Name, Size>) {
    const named = Object.entries<Size>(sizes);
    // The kernel reads in pairs of rows and fours of pixels, so each part has a spare row and more.
    const lineBytes = 4 * Math.max(...named.map(([, { width }]) => width)) + 64;
    const bytesOf = (size: Size): number => 4 * areaOf(size) + lineBytes;
    let used = (this.line = TABLE_BYTES) + lineBytes;
    const total = named.reduce((sum, [, size]) => sum + bytesOf(size), used);
    this.kernel = pixelKernel(total);
    const surfaces = named.map(([name, { width, height }]) => {
      const data = Buffer.from(this.kernel.memory, used, 4 * width * height);
      used += bytesOf({ width, height });
      return [name, { format: 'raw', width, height, data }];
    });
    this.surfaces = Object.fromEntries(surfaces) as Record<Name, Surface>;
  }

  /**
   * Draws `area` of the target, which is in whole pixels. A pixel comes out the same in whatever area it is drawn.
   * Wait for one call before the next.
   */
  async draw(
    source: Surface,
    target: Surface,
    area: Box,
    mapping: Mapping,
    blend: 'over' | 'replace',
  ): Promise<void> {
    const { kernel, line } = this;
    const tables = new Int32Array(kernel.memory, 0, TABLE_BYTES / 4);
    for (let x = area.x; x < area.x + area.width; x += PART.width) {
      const width = Math.min(PART.width, area.x + area.width - x);
      const columns = weightsFor(mapping.x, x, width, source.width);
      tables.set(columns.table);
      for (let y = area.y; y < area.y + area.height; y += PART.height) {
        // The browser is on the next frame, and would stand still if its messages had to wait for all parts.
        if (y > area.y) await nextTurn();
        const height = Math.min(PART.height, area.y + area.height - y);
        tables.set(weightsFor(mapping.y, y, height, source.height).table, columns.table.length);
        kernel.scale(
          ...[source.data.byteOffset, 4 * source.width],
          ...[target.data.byteOffset + 4 * (y * target.width + x), 4 * target.width, width, height],
          ...[0, columns.table.byteLength, columns.first, columns.end, line, Number(blend === 'replace')],
        );
      }
    }
  }
}
