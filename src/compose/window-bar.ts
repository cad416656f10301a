import sharp, { type OverlayOptions } from 'sharp';
import type { FrameStyle } from '../options/frame-style.js';
import type { Box } from '../system/boxes.js';
import { rawImage } from '../system/images.js';
import type { Layer } from './patches.js';
import type { DrawText } from './text/sprite.js';

const COLOURS = {
  light: { bar: '#e5e7eb', field: '#ffffff', text: '#4b5563' },
  dark: { bar: '#2b2f36', field: '#16181d', text: '#c9ced6' },
};
/** In CSS pixels. */
const [PLAIN_HEIGHT, HEIGHT_WITH_ADDRESS, FIELD_HEIGHT, DOTS_WIDTH, TEXT_SIZE] = [32, 42, 26, 74, 12.8];

export function barHeight({ bar, address }: FrameStyle): number {
  return !bar ? 0 : address ? HEIGHT_WITH_ADDRESS : PLAIN_HEIGHT;
}

/** The bar at the top of the frame. `box` is its place in the output. */
export class WindowBar {
  private readonly colours: (typeof COLOURS)['light'];
  private readonly field: Box;

  constructor(
    private readonly style: FrameStyle,
    private readonly box: Box,
    private readonly scale: number,
    private readonly font: DrawText,
  ) {
    this.colours = COLOURS[style.dark ? 'dark' : 'light'];
    const width = Math.max(
      1,
      style.bezel ? box.width * 0.8 : Math.min(box.width / 2, box.width - 2 * DOTS_WIDTH * scale),
    );
    const height = FIELD_HEIGHT * scale;
    this.field = { x: box.x + (box.width - width) / 2, y: box.y + (box.height - height) / 2, width, height };
  }

  shapes(): string {
    const { box, field, scale, colours, style } = this;
    const rect = ({ x, y, width, height }: Box, rest: string): string =>
      `<rect x="${x}" y="${y}" width="${width}" height="${height}" ${rest}/>`;
    const dots = (style.bezel ? [] : ['#ff5f57', '#febc2e', '#28c840']).map(
      (fill, index) =>
        `<circle cx="${box.x + (18 + 19 * index) * scale}" cy="${box.y + box.height / 2}" r="${5.5 * scale}" fill="${fill}"/>`,
    );
    const address = style.address ? rect(field, `rx="${7 * scale}" fill="${colours.field}"`) : '';
    return rect(box, `fill="${colours.bar}"`) + dots.join('') + address;
  }

  /** In the middle, or left of the address. */
  async title(): Promise<OverlayOptions[]> {
    const { box, field, scale, colours, style } = this;
    const x = box.x + DOTS_WIDTH * scale;
    const room = style.address ? { ...box, x, width: field.x - x - 8 * scale } : box;
    if (!style.title || room.width < TEXT_SIZE * scale) return [];
    const { png, width, height } = style.address
      ? await this.oneLine(style.title, room.width)
      : await this.font(style.title, colours.text, box.height * 0.4, {
          width: box.width * 0.6,
          height: box.height * 0.8,
        });
    const left = Math.round(style.address ? x : box.x + (box.width - width) / 2);
    return [{ input: png, left, top: Math.round(box.y + (box.height - height) / 2) }];
  }

  async address(text: string): Promise<Layer> {
    const { x, y, width, height } = this.field;
    const image = await rawImage(sharp((await this.oneLine(text, width * 0.92)).png));
    return {
      image,
      x: Math.round(x + (width - image.width) / 2),
      y: Math.round(y + (height - image.height) / 2),
    };
  }

  /** Text that is too long is cut, as in a browser. */
  private async oneLine(text: string, width: number): ReturnType<DrawText> {
    const [size, characters] = [TEXT_SIZE * this.scale, [...text].slice(0, 200)];
    const sprite = await this.font(characters.join(''), this.colours.text, size, {
      width: 400 * size,
      height: 2 * size,
    });
    if (sprite.width <= width || characters.length < 3) return sprite;
    const fitting = Math.min(characters.length - 2, Math.floor((characters.length * width) / sprite.width));
    return this.oneLine(`${characters.slice(0, fitting).join('')}…`, width);
  }
}
