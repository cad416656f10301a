import sharp from 'sharp';
import type { DrawText } from './sprite.js';

/** Draws with this machine's fonts, so the result differs between machines. */
export function installedFont(family: string): DrawText {
  const draw: DrawText = async (text, colour, size, room) => {
    // Pango reads the text as markup, so its special characters are escaped.
    const plain = text
      .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
      .replace(/[^\P{Cc}\n]/gu, ' ');
    const options = {
      text: `<span foreground="${colour}">${plain}</span>`,
      font: `${family} ${size}px`,
      width: Math.max(1, Math.floor(room.width)),
    };
    const { data, info } = await sharp({
      text: { ...options, align: 'centre', wrap: 'word-char', rgba: true },
    })
      .png()
      .toBuffer({ resolveWithObject: true });
    const isTooLarge = info.height > room.height || info.width > room.width;
    if (!isTooLarge) return { png: data, width: info.width, height: info.height };
    if (size > 6) return draw(text, colour, size * 0.8, room);
    const [width, height] = [Math.max(1, Math.floor(room.width)), Math.max(1, Math.floor(room.height))];
    return {
      png: await sharp(data).resize(width, height, { fit: 'contain', background: '#0000' }).toBuffer(),
      width,
      height,
    };
  };
  const known = new Map<string, Promise<boolean>>();
  const sample = async (character: string): Promise<string> => {
    const { width, height } = await draw(character, '#000000', 100, { width: 1000, height: 1000 });
    return `${width}x${height}`;
  };
  /** A missing character is drawn as a box with its number, which has the size of an unassigned character's box. */
  const isMissing = async (character: string): Promise<boolean> =>
    (await sample(character)) === (await sample(character.length === 1 ? '\u0378' : '\u{3fff0}'));

  return async (text, ...rest) => {
    const sprite = await draw(text, ...rest);
    for (const [character] of text.matchAll(/(?![ -~])[\p{L}\p{N}\p{So}]/gu)) {
      if (!known.has(character)) known.set(character, isMissing(character));
      if (await known.get(character)) return { ...sprite, missing: character };
    }
    return sprite;
  };
}

/** A missing font falls back to the next in its list. So if two different fallbacks give one picture, it is installed. */
export async function isInstalled(family: string): Promise<boolean> {
  const sampleBefore = (other: string): ReturnType<DrawText> =>
    installedFont(`${family},${other},`)('Wil', '#000000', 20, { width: 200, height: 100 });
  const [one, other] = await Promise.all([sampleBefore('serif'), sampleBefore('monospace')]);
  return one.png.equals(other.png);
}
