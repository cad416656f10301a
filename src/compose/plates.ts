import sharp from 'sharp';
import type { KeyGroup } from '../play/cues/pressed-keys.js';
import type { Size } from '../system/boxes.js';
import { hexOf, imageOf, svgOf, type DrawText, type Sprite } from './text/sprite.js';
import type { TextStyle } from '../options/theme.js';

/** What a caption or a row of keys is drawn with. */
export interface PlateStyle extends TextStyle {
  font: DrawText;
  /** The part of the output that shows the page, and its pixels per CSS pixel. */
  picture: Size;
  scale: number;
  /** In the output's pixels, unless there is a `size`. By default it follows from `picture`. */
  usualSize?: number;
  /** A light edge sets the plate off from a dark page. */
  hasRim?: boolean;
}

function sizeOf({ size, scale, picture, usualSize }: PlateStyle): number {
  return size ? size * scale : (usualSize ?? Math.max(12, picture.width / 42, picture.height / 28));
}

/** Text on a rounded plate. */
export async function drawCaption(text: string, style: PlateStyle): Promise<Buffer> {
  const { font, picture, color, background } = style;
  const size = sizeOf(style);
  const words = await font(text, hexOf(color, '#ffffff'), size, {
    width: picture.width * 0.8,
    height: picture.height * 0.6,
  });
  const [padX, padY] = [
    Math.round(Math.min(size * 0.9, picture.width / 20)),
    Math.round(Math.min(size * (words.hasLineSpacing ? 0.4 : 0.55), picture.height / 20)),
  ];
  const fill = background ? `fill="${hexOf(background)}"` : 'fill="#111827" fill-opacity=".92"';
  const [width, height, edge] = [
    words.width + 2 * padX,
    words.height + 2 * padY,
    Math.max(1, Math.round(size / 26)),
  ];
  const rim = `<rect x="${edge / 2}" y="${edge / 2}" width="${width - edge}" height="${height - edge}" rx="${(size - edge) / 2}" fill="none" stroke="#fff" stroke-opacity=".22" stroke-width="${edge}"/>`;
  const plate = svgOf(
    { width, height },
    `<rect width="100%" height="100%" rx="${size / 2}" ${fill}/>${style.hasRim && background?.alpha !== 0 ? rim : ''}`,
  );
  return sharp(plate)
    .composite([{ input: words.png }])
    .png()
    .toBuffer();
}

/** A row of key caps. The oldest are left out if they do not all fit. */
export async function drawKeys(groups: KeyGroup[], style: PlateStyle, size = sizeOf(style)): Promise<Buffer> {
  const { font, picture, color, background } = style;
  const [side, depth, margin] = [Math.ceil(2 * size), Math.ceil(0.16 * size), Math.ceil(0.4 * size)];
  const label = (text: string, colour: string, share = 1): Promise<Sprite> =>
    font(text, colour, size * share, { width: picture.width * 0.8, height: size * 1.6 });
  const shapes: string[] = [];
  let x = margin;
  for (const [index, { caps, count }] of groups.entries()) {
    if (index > 0) x += Math.round(size * 0.6);
    for (const [place, cap] of caps.entries()) {
      if (place > 0) x += Math.round(size * 0.25);
      const words = await label(cap, hexOf(color, '#111827'));
      const times =
        count > 1 && place === caps.length - 1
          ? await label(`×${count}`, hexOf(color, '#6b7280'), 0.7)
          : undefined;
      const inner = words.width + (times?.width ?? 0);
      const width = Math.max(side, inner + Math.round(size));
      const box = (height: number): string =>
        `x="${x}" y="${margin}" width="${width}" height="${height}" rx="${size * 0.4}"`;
      const left = x + Math.round((width - inner) / 2);
      const placed = (sprite: Sprite, at: number): string =>
        imageOf(sprite, at, margin + Math.round((side - sprite.height) / 2));
      const fill = `fill="${hexOf(background, '#f9fafb')}"`;
      shapes.push(
        `<rect ${box(side + depth)} opacity=".45" filter="url(#soft)"/>`,
        `<rect ${box(side + depth)} ${fill}/><rect ${box(side + depth)} opacity=".28"/><rect ${box(side)} ${fill}/>`,
        `<rect ${box(side + depth)} fill="none" stroke="#000" stroke-opacity=".25" stroke-width="${size / 20}"/>`,
        placed(words, left),
        times ? placed(times, left + words.width) : '',
      );
      x += width;
    }
  }
  const whole = { width: x + margin, height: side + depth + 2 * margin };
  if (whole.width > picture.width && groups.length > 1) return drawKeys(groups.slice(1), style, size);
  if ((whole.width > picture.width || whole.height > picture.height) && size > 6)
    return drawKeys(groups, style, size * 0.8);
  const filter = `<filter id="soft" x="-50%" y="-50%" width="200%" height="200%"><feGaussianBlur stdDeviation="${margin / 3}"/></filter>`;
  return sharp(svgOf(whole, filter + shapes.join('')))
    .png()
    .toBuffer();
}
