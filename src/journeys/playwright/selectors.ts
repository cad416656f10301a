// A locator is saved as parts such as `internal:role=row >> internal:has-text="Globex"i >> nth=0`.
import { ROLES } from '../../play/steps/roles.js';
import type { WrittenQuery } from '../../play/steps/target.js';
import { NoStep } from '../journey.js';
import { cssString, placeOf, wordsAround } from './elements.js';
import type { PageElement } from './snapshots.js';

const LONGEST_SELECTOR = 10_000;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const PART = new RegExp(`>>|(?:${QUOTED}|>(?!>)|[^>])+`, 'gs');
const ATTRIBUTE = new RegExp(
  String.raw`\[([\w-]+)(?:=((?:${QUOTED})[is]?|/(?:[^/\\]|\\.)*/[a-z]*|[\w-]+))?\]`,
  'gsy',
);
const TEXT_IN_CSS = new RegExp(String.raw`^(.*?):(has-text|text|text-is)\((${QUOTED})\)$`, 's');
const OWN_CSS =
  /:(has-text|text(-is|-matches)?|nth-match|visible|scope|light|near|above|below|(left|right)-of)\b|^[>+~]/;
const ARIA_STATES = ['expanded', 'pressed', 'selected'];

/** No field of a target says what this part of a locator says. */
class NoField extends Error {}

interface Text {
  text: string;
  exact?: boolean;
}

/**
 * The target that means what a locator means. Where there is none, it is the place of the `element` that the locator
 * found in the test.
 */
export function targetOf(selector: string | undefined, element: PageElement | undefined): WrittenQuery {
  try {
    return queryOf(selector, element);
  } catch (error) {
    if (!(error instanceof NoField)) throw error;
    const css = placeOf(element);
    if (css) return { css };
    throw new NoStep('no target says what its locator says');
  }
}

/** Narrows a query to the elements that also match a compound CSS selector. */
export function withCss(query: WrittenQuery, css: string): WrittenQuery {
  const { css: own = '' } = query;
  return { ...query, css: (own.includes(',') ? `:is(${own})` : own) + css };
}

/** The text that a regular expression stands for, if it is no more than a text, with or without anchors. */
export function literalIn(source: string, flags: string): Text | undefined {
  const [, start, body, end] = /^(\^?)((?:[^\\^$.*+?()[\]{}|]|\\\W)+)(\$?)$/.exec(source) ?? [];
  const exact = Boolean(start && end && !flags.includes('i')) || undefined;
  return body === undefined ? undefined : { text: body.replace(/\\(.)/gs, '$1'), exact };
}

function queryOf(selector: string | undefined, element: PageElement | undefined): WrittenQuery {
  if (!selector || selector.length > LONGEST_SELECTOR) throw new NoField();
  const wordsOf = (written: string): Text => {
    const { text, exact } = textOf(written);
    return { text: exact ? text : wordsAround(text, element), exact };
  };
  let query: WrittenQuery | undefined;
  for (const part of (selector.match(PART) ?? []).filter((each) => each !== '>>')) {
    const [, engine = '', body = ''] = /^(?:([\w:-]+)=)?(.*)$/s.exec(part.trim())!;
    // Targets count only what is visible, and are looked for in frames too.
    if (engine === 'internal:describe' || /^(visible=true|internal:control=enter-frame)$/.test(part.trim()))
      continue;
    if (engine === 'nth' || engine === 'internal:has-text' || engine === 'internal:has') {
      if (!query || query.nth !== undefined) throw new NoField();
      query = engine === 'nth' ? { ...query, nth: Number(body) } : filtered(query, engine, body, wordsOf);
    } else query = { ...byEngine(engine, body, wordsOf), ...(query && { within: query }) };
  }
  if (!query) throw new NoField();
  return query;
}

function filtered(
  query: WrittenQuery,
  engine: string,
  body: string,
  wordsOf: (written: string) => Text,
): WrittenQuery {
  const inner = engine === 'internal:has' ? queryOf(textOf(body).text, undefined) : wordsOf(body);
  const { text, css, exact, ...others } = inner as WrittenQuery;
  if (Object.keys(others).length > 0 || (text === undefined) === (css === undefined)) throw new NoField();
  if (css !== undefined) return withCss(query, `:has(${css})`);
  // `exact` is about all the texts of a target, and would ask that the element holds nothing else.
  if (query.text !== undefined || (exact && engine === 'internal:has')) throw new NoField();
  return { ...query, text, exact };
}

function byEngine(engine: string, body: string, wordsOf: (written: string) => Text): WrittenQuery {
  switch (engine) {
    case 'internal:role':
    case 'role':
      return byRole(body, wordsOf);
    case 'internal:text':
      return wordsOf(body);
    case 'text':
      return wordsOf(/^["'/]/.test(body) ? body : `${JSON.stringify(body)}i`);
    case 'internal:label': {
      const { text, exact } = wordsOf(body);
      return { label: text, exact };
    }
    case 'internal:attr':
    case 'internal:testid': {
      const [name, written = ''] = attributesIn(body)[0] ?? [];
      const { text, exact } = name === 'placeholder' ? wordsOf(written) : textOf(written);
      if (name === 'placeholder') return { placeholder: text, exact };
      if (name === 'data-testid' && exact) return { testId: text };
      return { css: exact ? `[${name}=${cssString(text)}]` : `[${name}*=${cssString(text)} i]` };
    }
    case 'id':
    case 'data-testid':
    case 'data-test-id':
    case 'data-test':
      return { css: `[${engine}=${cssString(body)}]` };
    case '':
      return /^["']/.test(body) ? wordsOf(body) : byCss(body, wordsOf);
    case 'css':
      return byCss(body, wordsOf);
    default:
      throw new NoField();
  }
}

function byRole(body: string, wordsOf: (written: string) => Text): WrittenQuery {
  const [, role = '', rest = ''] = /^([a-z]*)(.*)$/s.exec(body)!;
  if (!ROLES.includes(role)) throw new NoField();
  let query: WrittenQuery = { role };
  for (const [name, value = 'true'] of attributesIn(rest)) {
    const holds = (css: string): WrittenQuery =>
      withCss(query, value === 'true' ? `:is(${css})` : `:not(${css})`);
    if (name === 'name') {
      const { text, exact } = wordsOf(value);
      query = { ...query, name: text, exact };
    } else if (name === 'level' && /^\d$/.test(value))
      query = withCss(query, `:is(h${value}, [aria-level="${value}"])`);
    else if (!/^(true|false)$/.test(value)) throw new NoField();
    else if (name === 'checked' || name === 'disabled') query = holds(`:${name}, [aria-${name}=true]`);
    else if (ARIA_STATES.includes(name)) query = holds(`[aria-${name}=true]`);
    else throw new NoField();
  }
  return query;
}

function byCss(written: string, wordsOf: (written: string) => Text): WrittenQuery {
  const whole = written.replace(/(?<=[\w\])]):visible$/, '');
  const [, css = whole, kind, quoted] = TEXT_IN_CSS.exec(whole) ?? [];
  const isXPath = /^(\(*\/\/|\.\.)/.test(whole);
  if (isXPath || OWN_CSS.test(css) || (kind && /,|[\s>+~]$/.test(css))) throw new NoField();
  return { ...(css && { css }), ...(kind && wordsOf(kind === 'text-is' ? quoted! : `${quoted}i`)) };
}

function attributesIn(text: string): Array<[name: string, value: string | undefined]> {
  const found = [...text.matchAll(ATTRIBUTE)];
  if (found.map(([whole]) => whole).join('') !== text) throw new NoField();
  return found.map(([, name, value]) => [name!, value]);
}

/** `"Save"i` is any part of a text, `"Save"s` and `"Save"` are all of it, and `/save/i` is a pattern. */
function textOf(written: string): Text {
  const [, source, flags] = /^\/(.*)\/([a-z]*)$/s.exec(written) ?? [];
  const [, body, suffix] = /^["'](.*)["']([is]?)$/s.exec(written) ?? [];
  const unescaped = body?.replace(/\\(u[\da-f]{4}|.)/gs, (escape, code: string) =>
    /^([bfnrt]|u.+)$/.test(code) ? (JSON.parse(`"${escape}"`) as string) : code,
  );
  const found =
    source === undefined
      ? { text: unescaped, exact: suffix !== 'i' || undefined }
      : literalIn(source, flags!);
  if (!found?.text?.trim()) throw new NoField();
  return { text: found.text, exact: found.exact };
}
