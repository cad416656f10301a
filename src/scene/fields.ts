import { didYouMean } from '../options/suggest.js';
import { BadValue, type Value } from '../options/value.js';

/** Where in a nested value something is, as keys and indices. */
export type Path = Array<string | number>;

export interface Mistake {
  path: Path;
  message: string;
  /** The key is wrong, rather than its value. */
  inKey?: boolean;
}

export type Fields = Record<string, Value<unknown>>;
export type Read<Table extends Fields> = { [Name in keyof Table]?: ReturnType<Table[Name]['parse']> };

/** `steps[2].click` */
export function placeInCode(path: Path): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
    .join('')
    .slice(1);
}

export function isMapping(given: unknown): given is Record<string, unknown> {
  return typeof given === 'object' && given !== null && Object.getPrototypeOf(given) === Object.prototype;
}

/** Reads one value. A bad one is noted, so that all mistakes can be reported at once. */
export function readValue<Parsed>(
  name: string,
  value: Value<Parsed>,
  given: unknown,
  path: Path,
  mistakes: Mistake[],
): Parsed | undefined {
  if (given === null) {
    mistakes.push({
      path,
      inKey: true,
      message: `${name} has no value. If it starts with "#", put it in quotes, or YAML takes it for a comment.`,
    });
    return undefined;
  }
  try {
    return value.parse(given);
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    const got = error.given === undefined ? '' : `, got ${JSON.stringify(error.given)?.slice(0, 200)}`;
    const names = (value.schema.enum as unknown[] | undefined)?.filter((each) => typeof each === 'string');
    mistakes.push({
      path,
      message: `${name} must ${error.message}${got}.${names && typeof given === 'string' ? didYouMean(given, names) : ''}`,
    });
    return undefined;
  }
}

/** Reads a mapping of known fields. `owner` is how messages name it. */
export function readFields<Table extends Fields>(
  owner: string,
  table: Table,
  given: Record<string, unknown>,
  path: Path,
  mistakes: Mistake[],
): Read<Table> {
  const read: Record<string, unknown> = {};
  const names = Object.keys(table);
  for (const [name, value] of Object.entries(given)) {
    if (names.includes(name)) {
      if (value !== undefined) read[name] = readValue(name, table[name]!, value, [...path, name], mistakes);
      continue;
    }
    const advice = didYouMean(name, names) || (names.length < 10 ? ` It takes ${names.join(', ')}.` : '');
    mistakes.push({ path: [...path, name], inKey: true, message: `${owner} has no "${name}".${advice}` });
  }
  return read as Read<Table>;
}

export function schemaOf(
  table: Record<string, Pick<Value<unknown>, 'schema'>>,
  required: string[] = [],
): Record<string, unknown> {
  const properties = Object.fromEntries(Object.entries(table).map(([name, { schema }]) => [name, schema]));
  return { type: 'object', properties, required, additionalProperties: false };
}
