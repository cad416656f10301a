import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { PACKAGE_ROOT } from '../system/bundles.js';
import { messageOf, UsageError } from '../system/errors.js';
import { readUserBytes } from '../system/user-files.js';
import type { Mistake, Path } from '../options/fields.js';
import { installedFont, isInstalled } from './text/installed-fonts.js';
import type { DrawText, Sprite } from './text/sprite.js';
import { isFontFile, type Theme } from '../options/theme.js';

const SHIPPED_FONT = join(PACKAGE_ROOT, 'dist/fonts/Inter-Medium.woff2');
/** A cursor's image is kept at this size, so that it stays sharp in zooms and at large scales. */
const CURSOR_PIXELS = 256;

export const systemFont = installedFont('sans-serif');

let shipped: Promise<DrawText> | undefined;

/** It is read only when there is text to draw. */
export const shippedFont: DrawText = async (...args) => {
  shipped ??= readFile(SHIPPED_FONT).then((bytes) => openFont(bytes, systemFont));
  return (await shipped)(...args);
};

export interface ThemeFiles {
  font?: DrawText;
  cursor?: Sprite;
}

export async function readThemeFiles({ font, cursor }: Theme, mistakes: Mistake[]): Promise<ThemeFiles> {
  const noting = (path: Path) => (error: unknown) => void mistakes.push({ path, message: messageOf(error) });
  return {
    font: font ? await readFont(font).catch(noting(['theme', 'font'])) : undefined,
    cursor: cursor?.image
      ? await readCursor(cursor.image).catch(noting(['theme', 'cursor', 'image']))
      : undefined,
  };
}

async function openFont(bytes: Buffer, fallback: DrawText): Promise<DrawText> {
  return (await import('./text/font-files.js')).fontFile(bytes, fallback);
}

async function readFont(font: string): Promise<DrawText> {
  if (/^inter$/i.test(font)) return shippedFont;
  if (isFontFile(font))
    return openFont(await readUserBytes('the font', font), shippedFont).catch(() => {
      throw new UsageError(`"${font}" is damaged, or not a TrueType, OpenType or WOFF font.`);
    });
  const families = font.replace(/["']/g, '');
  if (await isInstalled(families)) return installedFont(`${families},`);
  throw new UsageError(
    `The font "${font}" is not installed. Install it, or give its .ttf, .otf or .woff2 file.`,
  );
}

async function readCursor(file: string): Promise<Sprite> {
  const bytes = await readUserBytes('the cursor', file);
  try {
    const picture = sharp(bytes).autoOrient().resize(CURSOR_PIXELS, CURSOR_PIXELS, { fit: 'inside' });
    const { data, info } = await picture.png().toBuffer({ resolveWithObject: true });
    return { png: data, width: info.width, height: info.height };
  } catch {
    throw new UsageError(`"${file}" is damaged, or not a PNG, SVG, WebP, GIF or JPEG picture.`);
  }
}
