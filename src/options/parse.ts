import { UsageError } from '../system/errors.js';
import { BadValue, type Option, type OptionGroup, type Parsed } from './value.js';

/** `colorScheme` is `--color-scheme`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Checks the options of `group` in `given`, and fills in the defaults. */
export function parseGroup<Group extends OptionGroup>(group: Group, given: object): Parsed<Group> {
  const values = given as Record<string, unknown>;
  const entries = Object.entries(group).map(([name, option]) => [
    name,
    parseOption(name, option, values[name]),
  ]);
  return Object.fromEntries(entries) as Parsed<Group>;
}

export function parseOption(name: string, option: Option<unknown>, given: unknown): unknown {
  const value = given ?? option.default ?? (option.value.repeats ? [] : undefined);
  try {
    return value === undefined ? undefined : option.value.parse(value);
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    const got = error.given === undefined ? '' : `, got ${describe(error.given)}`;
    throw new UsageError(`${flagOf(name)} must ${error.message}${got}`);
  }
}

function describe(given: unknown): string {
  if (typeof given === 'number' || typeof given === 'bigint') return `"${given}"`;
  return JSON.stringify(given) ?? typeof given;
}
