import { create, type Font } from 'fontkit';
import sharp from 'sharp';
import { imageOf, svgOf, type DrawText } from './sprite.js';
import { wrap } from './wrap.js';

/** In ems. */
const [LINE_HEIGHT, EMOJI_WIDTH, OVERHANG] = [1.3, 1.25, 0.1];
const SMALLEST_SIZE = 6;
const EMOJI = /\p{Emoji_Presentation}|\ufe0f/u;
/** fontkit does not put mixed directions in order. */
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** Draws a font file's outlines, which are the same on every machine. Emoji, and text with characters that it lacks, go to `fallback`. */
export function fontFile(bytes: Buffer, fallback: DrawText): DrawText {
  const opened = create(bytes);
  const font: Font = 'fonts' in opened ? opened.fonts[0]! : opened;
  // Reads the tables now, so that a damaged file fails before the recording.
  font.layout('Ag').glyphs.forEach(({ path }) => path.toSVG());
  const hasGlyph = (character: string): boolean =>
    character === '\n' || font.hasGlyphForCodePoint(character.codePointAt(0)!);
  const widthOf = (piece: string): number =>
    EMOJI.test(piece) ? EMOJI_WIDTH : font.layout(piece).advanceWidth / font.unitsPerEm;
  const lineWidth = (line: string): number => piecesOf(line).reduce((sum, piece) => sum + widthOf(piece), 0);

  const outlines = (piece: string): string => {
    const { glyphs, positions } = font.layout(piece);
    let x = 0;
    return positions
      .map(({ xOffset, yOffset, xAdvance }, index) => {
        const path = glyphs[index]!.path.translate(x + xOffset, yOffset).toSVG();
        x += xAdvance;
        return path;
      })
      .join('');
  };

  const draw: DrawText = async (given, colour, size, room) => {
    const text = given.normalize().replace(/[^\P{Cc}\n]/gu, ' ');
    const isCovered = piecesOf(text).every((piece) => EMOJI.test(piece) || [...piece].every(hasGlyph));
    if (!isCovered || RIGHT_TO_LEFT.test(text)) return fallback(given, colour, size, room);
    const lines = wrap(text, Math.floor(room.width) / size - 2 * OVERHANG, lineWidth);
    const width = Math.ceil((Math.max(...lines.map(lineWidth)) + 2 * OVERHANG) * size);
    const height = Math.ceil(lines.length * LINE_HEIGHT * size);
    if (height > room.height || width > room.width)
      return (size > SMALLEST_SIZE ? draw : fallback)(given, colour, size * 0.8, room);

    const unit = size / font.unitsPerEm;
    const capHeight = (font.capHeight || font.unitsPerEm * 0.7) * unit;
    const shapes: string[] = [];
    let missing: string | undefined;
    for (const [row, line] of lines.entries()) {
      const middle = ((row + 0.5) * height) / lines.length;
      let x = (width - lineWidth(line) * size) / 2;
      for (const piece of piecesOf(line)) {
        if (EMOJI.test(piece)) {
          const side = EMOJI_WIDTH * size;
          const emoji = await fallback(piece, colour, size * 0.9, { width: side, height: side });
          missing ??= emoji.missing;
          shapes.push(
            imageOf(emoji, Math.round(x + (side - emoji.width) / 2), Math.round(middle - emoji.height / 2)),
          );
        } else {
          const transform = `matrix(${unit} 0 0 ${-unit} ${x} ${Math.round(middle + capHeight / 2)})`;
          shapes.push(`<path fill="${colour}" transform="${transform}" d="${outlines(piece)}"/>`);
        }
        x += widthOf(piece) * size;
      }
    }
    return {
      png: await sharp(svgOf({ width, height }, shapes.join('')))
        .png()
        .toBuffer(),
      width,
      height,
      missing,
      hasLineSpacing: true,
    };
  };
  return draw;
}

/** Each emoji, and the runs of text between them. */
function piecesOf(text: string): string[] {
  if (!EMOJI.test(text)) return [text];
  const pieces: string[] = [];
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if (pieces.length === 0 || EMOJI.test(segment) || EMOJI.test(pieces.at(-1)!)) pieces.push(segment);
    else pieces[pieces.length - 1] += segment;
  }
  return pieces;
}
