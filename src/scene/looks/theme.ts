import type { Point } from '../../driver/index.js';
import { colour, type Colour } from '../../options/picture.js';
import { decimal, path, text } from '../../options/value.js';
import {
  isMapping,
  readFields,
  readValue,
  schemaOf,
  type Fields,
  type Mistake,
  type Path,
} from '../fields.js';

export interface TextStyle {
  /** In CSS pixels. By default it follows the picture's size. */
  size?: number;
  color?: Colour;
  background?: Colour;
}

/** What a scene has set. Each look has its own defaults for the rest. */
export interface Theme {
  font?: string;
  caption?: TextStyle;
  keys?: TextStyle;
  highlight?: { color?: Colour; width?: number; dim?: number };
  cursor?: { size?: number; color?: Colour; image?: string; hotspot?: Partial<Point> };
}

/** A table whose entries are values or further tables. */
interface Nested {
  [name: string]: Fields[string] | Nested;
}

const TEXT_STYLE = { size: decimal(6, 200), color: colour, background: colour };
const FIELDS: Nested = {
  font: text,
  caption: TEXT_STYLE,
  keys: TEXT_STYLE,
  highlight: { color: colour, width: decimal(0, 20), dim: decimal(0, 1) },
  cursor: {
    size: decimal(4, 200),
    color: colour,
    image: path,
    hotspot: { x: decimal(0, 1), y: decimal(0, 1) },
  },
};

const isValue = (entry: Nested[string]): entry is Fields[string] => typeof entry.parse === 'function';

export const THEME_SCHEMA = schemaOfNested(FIELDS);

export function readTheme(given: unknown, mistakes: Mistake[]): Theme | undefined {
  return given === undefined ? undefined : readNested(FIELDS, given, ['theme'], mistakes);
}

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

/** #rrggbbaa, which both SVG and the markup of installed fonts read. */
export function hexOf(given: Colour | undefined, usual = ''): string {
  if (!given) return usual;
  const { red, green, blue, alpha } = given;
  return `#${Buffer.from([red, green, blue, alpha * 255].map(Math.round)).toString('hex')}`;
}

function readNested(table: Nested, given: unknown, at: Path, mistakes: Mistake[]): object | undefined {
  const name = at.join('.');
  if (!isMapping(given)) {
    const example = Object.keys(table).map((key) => `${key}: …`);
    return void mistakes.push({ path: at, message: `${name} must be like { ${example.join(', ')} }.` });
  }
  const fields = Object.entries(table).map(([key, entry]) => {
    const parse = (inner: unknown): unknown =>
      isValue(entry)
        ? readValue(key, entry, inner, [...at, key], mistakes)
        : readNested(entry, inner, [...at, key], mistakes);
    return [key, { schema: {}, parse }] as const;
  });
  return readFields(name, Object.fromEntries(fields), given, at, mistakes);
}

function schemaOfNested(table: Nested): Record<string, unknown> {
  const fields = Object.entries(table).map(
    ([key, entry]) => [key, { schema: isValue(entry) ? entry.schema : schemaOfNested(entry) }] as const,
  );
  return schemaOf(Object.fromEntries(fields));
}
