import { mapping } from './fields.js';
import { colour } from './picture.js';
import { decimal, path, text } from './value.js';

const textStyle = mapping({ size: decimal(6, 200), color: colour, background: colour });

/** Sizes are CSS pixels. Each look has its own defaults for what a scene leaves out. */
export const theme = mapping({
  font: text,
  caption: textStyle,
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
