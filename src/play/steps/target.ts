import type { Phrase, Query, Target } from '../../mocks/protocol.js';
import { isMapping, readFields, schemaOf, type Field, type Fields } from '../../options/fields.js';
import { BadValue, integer, text, toggle, type Value } from '../../options/value.js';
import { ownFormOf } from './other-selectors.js';
import { ROLES } from './roles.js';

/** An element, by what a visitor knows of it. It must match every field that is given. */
export interface WrittenQuery extends Omit<Query, 'within' | 'takesText' | 'takesAll'> {
  /** Looks only inside this. */
  within?: WrittenTarget;
}

/** A CSS selector, visible text, or a query. */
export type WrittenTarget = string | WrittenQuery;

const MOST_DEPTH = 20;
const NAMING_KEYS = ['role', 'label', 'placeholder', 'testId', 'text', 'css'];

const role: Value<string> = {
  schema: { enum: ROLES },
  parse(given) {
    const name = text.parse(given).trim().toLowerCase();
    if (!ROLES.includes(name))
      throw new BadValue('be an ARIA role, such as button, link, textbox or row', given);
    return name;
  },
};

const css: Value<string> = {
  schema: text.schema,
  parse: (given) => refuseOtherTools(text.parse(given)),
};

/** Scene schemas refer to this, because a target may hold another. */
const REFERENCE = { $ref: '#/definitions/target' };

export const target: Field<Target, WrittenTarget> = {
  schema: REFERENCE,
  parse(given, path, mistakes) {
    if (!isMapping(given)) return phraseOf(given);
    if (path.length > MOST_DEPTH) throw new BadValue('not be nested so deeply', undefined);
    const count = mistakes.length;
    const query = readFields('A target', QUERY_FIELDS, given, path, mistakes) as Query;
    if (mistakes.length > count) return query;
    if (query.name !== undefined && query.role === undefined)
      throw new BadValue('have a role beside its name, as in { role: button, name: Save }', given);
    if (!NAMING_KEYS.some((key) => key in query))
      throw new BadValue(`have one of ${NAMING_KEYS.join(', ')}`, given);
    // In one order, so that the order in a file does not change a baseline's digest.
    return Object.fromEntries(
      Object.entries(query).sort(([a], [b]) => QUERY_KEYS.indexOf(a) - QUERY_KEYS.indexOf(b)),
    );
  },
};

/** For a key that has no step to fail in. Only a browser can judge a selector fully, so this finds the usual slips. */
export const checkedTarget: Field<Target, WrittenTarget> = {
  schema: REFERENCE,
  parse(given, path, mistakes) {
    const read = target.parse(given, path, mistakes);
    for (let each: Target | undefined = read; each; each = (each as Query).within) {
      const isText = 'mayBePart' in each && each.text !== undefined && !/^[#.[]/.test(each.text);
      const selector = isText ? undefined : ((each as Phrase).selector ?? (each as Query).css);
      if (selector !== undefined && isBroken(selector))
        throw new BadValue('be a valid CSS selector, or for visible text "text=…"', selector);
    }
    return read;
  },
};

function isBroken(selector: string): boolean {
  let rest = selector.replace(/\\.|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/gs, 'x');
  for (let before; before !== rest;) rest = (before = rest).replace(/\([^()[\]]*\)|\[[^()[\]]*\]/g, 'x');
  return /[()[\]"'{}@!;]|[#.](?![a-z_\-\u0080-\uffff])|(^|,)\s*[,>+~]|[,>+~:]\s*$/i.test(rest);
}

const QUERY_FIELDS: Fields = {
  ...{ role, name: text, label: text, placeholder: text, testId: text, css, text },
  ...{ exact: toggle, within: target, nth: integer(-10_000, 10_000) },
};

export const QUERY_KEYS = Object.keys(QUERY_FIELDS);

export const TARGET_SCHEMA = {
  anyOf: [
    { type: ['string', 'number'], description: 'A CSS selector or visible text' },
    schemaOf(QUERY_FIELDS),
  ],
};

/** A target as a scene would hold it, for messages. */
export function writtenForm(given: Target): string {
  if ('mayBePart' in given) return JSON.stringify(given.text ?? given.selector);
  const fields = Object.entries(given).filter(([key]) => QUERY_KEYS.includes(key));
  const valueOf = (key: string, value: unknown): string =>
    key === 'within' ? writtenForm(value as Target) : key === 'role' ? String(value) : JSON.stringify(value);
  return `{ ${fields.map(([key, value]) => `${key}: ${valueOf(key, value)}`).join(', ')} }`;
}

export function phraseOf(given: unknown): Phrase {
  if (typeof given !== 'string' && typeof given !== 'number')
    throw new BadValue(
      'be a CSS selector or visible text, in quotes, or like { role: button, name: Save }',
      given,
    );
  const typed = text.parse(given);
  const isText = /^text=(?!["'/])/.test(typed) && !/\s>>\s*\w+=/.test(typed);
  if (!isText) refuseOtherTools(typed);
  if (typed.startsWith('text=')) return { text: typed.slice('text='.length), mayBePart: true };
  if (typed.startsWith('css=')) return { selector: typed.slice('css='.length), mayBePart: false };
  // What looks like a selector must match a whole text, because a page about CSS may well mention ".saved".
  return { selector: typed, text: typed, mayBePart: !/^[#.[*]|^[a-z\d-]+$|\w[#.[:][\w-]/.test(typed) };
}

function refuseOtherTools(selector: string): string {
  const advice = ownFormOf(selector);
  if (advice)
    throw new BadValue(
      `not be another tool's selector, as ${JSON.stringify(selector)} is. ${advice}`,
      undefined,
    );
  return selector;
}
