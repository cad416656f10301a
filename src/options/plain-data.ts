import { isMapping, type Path } from './fields.js';

/** A copy of plain data, with each string in it converted. */
export function mapStrings<Data>(
  data: Data,
  convert: (text: string, path: Path) => string,
  at: Path = [],
): Data {
  if (typeof data === 'string') return convert(data, at) as Data;
  if (Array.isArray(data))
    return data.map((each: unknown, index) => mapStrings(each, convert, [...at, index])) as Data;
  if (!isMapping(data)) return data;
  const entries = Object.entries(data).map(([key, each]) => [key, mapStrings(each, convert, [...at, key])]);
  return Object.fromEntries(entries) as Data;
}
