import type { Colour } from '../../options/picture.js';
import type { Size } from '../../system/boxes.js';

export interface Sprite extends Size {
  png: Buffer;
  /** A character of its text that no font could draw. */
  missing?: string;
  /** The picture has room above and below its text, and is not trimmed to the glyphs. */
  hasLineSpacing?: boolean;
}

/** Draws text, wrapped and centred, shrinking it if it would not fit in `room`. `size` is in pixels, and `colour` is #rrggbb(aa). */
export type DrawText = (text: string, colour: string, size: number, room: Size) => Promise<Sprite>;

/** #rrggbbaa, which both SVG and the markup of installed fonts read. */
export function hexOf(given: Colour | undefined, usual = ''): string {
  if (!given) return usual;
  const { red, green, blue, alpha } = given;
  return `#${Buffer.from([red, green, blue, alpha * 255].map(Math.round)).toString('hex')}`;
}

export function svgOf({ width, height }: Size, shapes: string): Buffer {
  return Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${shapes}</svg>`,
  );
}

/** A sprite as part of an SVG. */
export function imageOf({ png, width, height }: Sprite, x: number, y: number): string {
  return `<image x="${x}" y="${y}" width="${width}" height="${height}" href="data:image/png;base64,${png.toString('base64')}"/>`;
}
