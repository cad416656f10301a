import { mapping } from './fields.js';
import { backdrop } from './frame-style.js';
import { colour } from './picture.js';
import { choice, decimal, path, text } from './value.js';

const TEXT_FIELDS = { size: decimal(6, 200), color: colour, background: colour };
const textStyle = mapping(TEXT_FIELDS);

export const captionPosition = choice(['bottom', 'top', 'below']);

/** Sizes are CSS pixels. Each look has its own defaults for what a scene leaves out. */
export const theme = mapping({
  font: text,
  caption: mapping({ ...TEXT_FIELDS, position: captionPosition }),
  card: mapping({ ...TEXT_FIELDS, background: backdrop }),
  keys: textStyle,
  highlight: mapping({ color: colour, width: decimal(0, 20), dim: decimal(0, 1) }),
  cursor: mapping({
    size: decimal(4, 200),
    color: colour,
    image: path,
    hotspot: mapping({ x: decimal(0, 1), y: decimal(0, 1) }),
  }),
});

export type Theme = ReturnType<typeof theme.parse>;
export type CaptionPosition = ReturnType<typeof captionPosition.parse>;
export type TextStyle = ReturnType<typeof textStyle.parse>;

export function isFontFile(font: string): boolean {
  return /\.(ttf|otf|ttc|woff2?)$/i.test(font);
}

/** The theme, with another path for each of its files. */
export function withThemeFiles(theme: Theme, convert: (file: string) => string): Theme {
  const { font, cursor } = theme;
  return {
    ...theme,
    ...(font && isFontFile(font) && { font: convert(font) }),
    ...(cursor?.image && { cursor: { ...cursor, image: convert(cursor.image) } }),
  };
}
