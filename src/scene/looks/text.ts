import sharp from 'sharp';
import type { Size } from '../../options/picture.js';

export interface Sprite extends Size {
  png: Buffer;
}

/** Draws text, wrapped and centred, shrinking it if it would not fit in `room`. `size` is in pixels. */
export async function drawText(text: string, colour: string, size: number, room: Size): Promise<Sprite> {
  // It is read as markup, and so must be made plain.
  const plain = text
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n]/gu, ' ');
  const options = {
    text: `<span foreground="${colour}">${plain}</span>`,
    font: `sans-serif ${size}px`,
    width: Math.max(1, Math.floor(room.width)),
  };
  const { data, info } = await sharp({ text: { ...options, align: 'centre', wrap: 'word-char', rgba: true } })
    .png()
    .toBuffer({ resolveWithObject: true });
  const isTooLarge = info.height > room.height || info.width > room.width;
  if (!isTooLarge) return { png: data, width: info.width, height: info.height };
  if (size > 6) return drawText(text, colour, size * 0.8, room);
  const [width, height] = [Math.max(1, Math.floor(room.width)), Math.max(1, Math.floor(room.height))];
  return {
    png: await sharp(data).resize(width, height, { fit: 'contain', background: '#0000' }).toBuffer(),
    width,
    height,
  };
}

/** White text on a dark, rounded plate. */
export async function drawCaption(text: string, picture: Size): Promise<Sprite> {
  const size = Math.max(12, picture.width / 42, picture.height / 28);
  const [padX, padY] = [
    Math.round(Math.min(size * 0.9, picture.width / 20)),
    Math.round(Math.min(size * 0.55, picture.height / 20)),
  ];
  const words = await drawText(text, '#ffffff', size, {
    width: picture.width * 0.8,
    height: picture.height * 0.6,
  });
  const [width, height] = [words.width + 2 * padX, words.height + 2 * padY];
  const plate = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><rect width="100%" height="100%" rx="${size / 2}" fill="#111827" fill-opacity=".92"/></svg>`;
  return {
    png: await sharp(Buffer.from(plate))
      .composite([{ input: words.png }])
      .png()
      .toBuffer(),
    width,
    height,
  };
}
