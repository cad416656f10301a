import type { Phrase, Query, RedactRule, Target } from '../mocks/protocol.js';
import {
  isMapping,
  readFields,
  readValue,
  schemaOf,
  type Field,
  type Mistake,
  type Path,
} from '../options/fields.js';
import { BadValue, choice, text, textOfForm } from '../options/value.js';
import { escapeRegExp } from '../system/regexp.js';
import {
  checkedTarget,
  QUERY_KEYS,
  target,
  TARGET_SCHEMA,
  type WrittenQuery,
  type WrittenTarget,
} from './steps/target.js';
import { messageOf } from '../system/errors.js';

type Style = RedactRule['style'];

/** A target, or a regular expression for text. Either may have a `style`. */
export type WrittenRule =
  | string
  | (WrittenQuery & { style?: Style })
  | { target: WrittenTarget; style?: Style }
  | { pattern: string; flags?: string; style?: Style };

const FIELDS = {
  target: checkedTarget,
  pattern: text,
  flags: textOfForm('be some of the letters i, s, u and v', (typed) => /^[gimsuv]+$/.exec(typed)?.[0]),
  style: choice(['bar', 'blur']),
};

const rule: Field<RedactRule, WrittenRule> = {
  schema: {
    anyOf: [
      target.schema,
      schemaOf(FIELDS),
      {
        ...TARGET_SCHEMA.anyOf[1],
        properties: {
          ...(TARGET_SCHEMA.anyOf[1] as { properties: object }).properties,
          style: FIELDS.style.schema,
        },
      },
    ],
  },
  parse(given, path, mistakes) {
    if (!isMapping(given)) return ruleFor(checkedTarget.parse(given, path, mistakes), 'bar');
    const { style: _style, ...query } = given;
    const isQuery = Object.keys(query).some((key) => QUERY_KEYS.includes(key));
    const count = mistakes.length;
    const own = readFields(
      'A rule of redact',
      FIELDS,
      isQuery ? { style: given.style } : given,
      path,
      mistakes,
    );
    const { pattern, flags, style = 'bar' } = own;
    const named = isQuery ? checkedTarget.parse(query, path, mistakes) : own.target;
    if (mistakes.length > count) return { style };
    if ((named === undefined) === (pattern === undefined) || (named && flags))
      throw new BadValue("have either a target or a pattern, as in { pattern: '\\S+@\\S+' }", undefined);
    return named ? ruleFor(named, style) : { pattern: compiled(pattern!, flags), style };
  },
};

export const redactRules: Field<RedactRule[], WrittenRule | WrittenRule[]> = {
  schema: { anyOf: [rule.schema, { type: 'array', items: rule.schema }] },
  parse(given, path, mistakes) {
    const read = (each: unknown, at: Path, list: Mistake[]): RedactRule | [] =>
      readValue('A rule of redact', rule, each, at, list) ?? [];
    return Array.isArray(given)
      ? given.flatMap((each, index) => read(each, [...path, index], mistakes))
      : [read(given, path, mistakes)].flat();
  },
};

function compiled(source: string, given = ''): RedactRule['pattern'] {
  const flags = [...new Set(`gm${given}`)].join('');
  if (/^\/.+\/[a-z]*$/s.test(source) && /\\|[[(+*]/.test(source))
    throw new BadValue(
      'have its pattern without slashes around it. Flags go in "flags", and a slash to match is \\/',
      undefined,
    );
  try {
    new RegExp(source, flags);
  } catch (error) {
    throw new BadValue(
      `have a valid regular expression as its pattern (${messageOf(error).replace(/.*: /s, '')})`,
      undefined,
    );
  }
  return { source, flags };
}

/** A step takes the one element that a text fits best, but a rule must cover that text wherever it stands. */
function ruleFor(given: Target, style: Style): RedactRule {
  if (!('mayBePart' in given)) {
    const isOnlyText = Object.keys(given).every((key) => key === 'text');
    return isOnlyText ? { pattern: literal(given.text!), style } : { target: takingAll(given), style };
  }
  const { selector, text: words }: Phrase = given;
  // A word in lower case may be a tag's name.
  const isSelector =
    words === undefined || (selector !== undefined && /^[#.[*]|^[a-z][a-z\d-]*$/.test(selector));
  if (isSelector) return { target: takingAll(given), style };
  return {
    target: selector === undefined ? undefined : { selector, mayBePart: false },
    pattern: literal(words),
    style,
  };
}

function takingAll<Given extends Target>(given: Given): Given {
  const { nth, within } = given as Query;
  return nth === undefined ? { ...given, within: within && takingAll(within), takesAll: true } : given;
}

function literal(words: string): RedactRule['pattern'] {
  const source = escapeRegExp(words.trim()).replace(/\s+/g, '\\s+');
  return { source, flags: 'gi' };
}
