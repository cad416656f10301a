import { areaOf, type Box, type Size } from '../../system/boxes.js';
import type { Image } from '../../system/images.js';
import { pixelKernel, type PixelKernel } from '../../system/pixel-kernel.js';
import { weightsFor, type Axis } from './weights.js';

/** Room for the weights of one call. Larger tables are split by drawing in parts. */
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

  /** Draws `area` of the target, which is in whole pixels. A pixel comes out the same in whatever area it is drawn. */
  draw(source: Surface, target: Surface, area: Box, mapping: Mapping, blend: 'over' | 'replace'): void {
    const { x, y, width, height } = area;
    const columns = weightsFor(mapping.x, x, width, source.width);
    const rows = weightsFor(mapping.y, y, height, source.height);
    if (columns.table.byteLength + rows.table.byteLength > TABLE_BYTES) {
      const [axis, side] =
        columns.table.length > rows.table.length ? (['x', 'width'] as const) : (['y', 'height'] as const);
      const half = Math.floor(area[side] / 2);
      this.draw(source, target, { ...area, [side]: half }, mapping, blend);
      const rest = { ...area, [axis]: area[axis] + half, [side]: area[side] - half };
      return this.draw(source, target, rest, mapping, blend);
    }
    new Int32Array(this.kernel.memory).set(columns.table);
    new Int32Array(this.kernel.memory, columns.table.byteLength).set(rows.table);
    this.kernel.scale(
      ...[source.data.byteOffset, 4 * source.width],
      ...[target.data.byteOffset + 4 * (y * target.width + x), 4 * target.width, width, height],
      ...[0, columns.table.byteLength, columns.first, columns.end, this.line, Number(blend === 'replace')],
    );
  }
}
