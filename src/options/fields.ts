import { didYouMean } from './suggest.js';
import { BadValue, type Value, type WrittenAs } from './value.js';

/** Where in a nested value something is, as keys and indices. */
export type Path = Array<string | number>;

export interface Mistake {
  path: Path;
  message: string;
  /** The key is wrong, rather than its value. */
  inKey?: boolean;
}

const MOST_LISTED = 20;
const LONGEST_LINE = 600;

/** One line for each of the first mistakes, and a count of the rest. */
export function listMistakes<Item>(mistakes: Item[], lineOf: (mistake: Item) => string): string {
  const lines = mistakes
    .slice(0, MOST_LISTED)
    .map(lineOf)
    .map((line) =>
      line.length > LONGEST_LINE
        ? `${line.slice(0, LONGEST_LINE / 2)}…${line.slice(-LONGEST_LINE / 2)}`
        : line,
    );
  const more = mistakes.length - lines.length;
  return [...lines, ...(more > 0 ? [`… and ${more} more.`] : [])].join('\n');
}

/** A mistake whose wording is worked out only if it is shown, because finding a similar name is slow. */
export function mistakeAt(path: Path, inKey: boolean, wording: () => string): Mistake {
  return {
    path,
    inKey,
    get message() {
      return wording();
    },
  };
}

/** A value in a scene. One with parts notes their mistakes and goes on, so that all can be reported at once. */
export interface Field<Parsed, Written = Parsed> extends Omit<Value<Parsed, Written>, 'parse'> {
  parse(given: unknown, path: Path, mistakes: Mistake[]): Parsed;
}

export type Fields = Record<string, Field<unknown>>;
export type Read<Table extends Fields> = { [Name in keyof Table]?: ReturnType<Table[Name]['parse']> };
export type Written<Table extends Fields> = { [Name in keyof Table]?: WrittenAs<Table[Name]> };

export function mapping<Table extends Fields>(table: Table): Field<Read<Table>, Written<Table>> {
  return {
    schema: schemaOf(table),
    parse(given, path, mistakes) {
      if (isMapping(given)) return readFields(path.join('.'), table, given, path, mistakes);
      mistakes.push({ path, message: `${path.join('.')} must be like ${exampleOf(table)}.` });
      return {};
    },
  };
}

/** `{ x: …, y: … }` */
export function exampleOf(table: Fields): string {
  return `{ ${Object.keys(table).join(': …, ')}: … }`;
}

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

/** Reads one value, or notes why it is bad. */
export function readValue<Parsed>(
  name: string,
  value: Field<Parsed, unknown>,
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
    return value.parse(given, path, mistakes);
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    const got = error.given === undefined ? '' : `, got ${JSON.stringify(error.given)?.slice(0, 200)}`;
    const names = (value.schema.enum as unknown[] | undefined)?.filter((each) => typeof each === 'string');
    const advice = (): string => (names && typeof given === 'string' ? didYouMean(given, names) : '');
    mistakes.push(mistakeAt(path, false, () => `${name} must ${error.message}${got}.${advice()}`));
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
      const parsed =
        value === undefined ? value : readValue(name, table[name]!, value, [...path, name], mistakes);
      if (parsed !== undefined) read[name] = parsed;
      continue;
    }
    const advice = (): string =>
      didYouMean(name, names) || (names.length < 10 ? ` It takes ${names.join(', ')}.` : '');
    mistakes.push(mistakeAt([...path, name], true, () => `${owner} has no "${name}".${advice()}`));
  }
  return read as Read<Table>;
}

export function schemaOf(table: Fields, required: string[] = []): Record<string, unknown> {
  const properties = Object.fromEntries(Object.entries(table).map(([name, { schema }]) => [name, schema]));
  return { type: 'object', properties, required, additionalProperties: false };
}
