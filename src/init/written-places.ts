import type { Point } from '../mocks/protocol.js';
import { phraseOf } from '../play/steps/target.js';
import type { Where } from './in-page/actions.js';

/** A place as a scene holds it. */
export function placeOf(where: Where): string | object | Point {
  if ('x' in where) return { x: Number(where.x), y: Number(where.y) };
  if ('query' in where) return withTexts(where.query, escaped) as object;
  if ('css' in where)
    return escaped(/[#.[:]/.test(where.css) && readsAsWritten(where.css) ? where.css : `css=${where.css}`);
  const isKeyword = /^(top|bottom|\d+px)$/.test(where.text);
  if (readsAsWritten(where.text) && !isKeyword && !/^[#.[*]/.test(where.text)) return escaped(where.text);
  return readsAsWritten(`text=${where.text}`, where.text)
    ? escaped(`text=${where.text}`)
    : { text: escaped(where.text) };
}

function readsAsWritten(typed: string, text?: string): boolean {
  try {
    return text === undefined ? phraseOf(typed).selector === typed : phraseOf(typed).text === text;
  } catch {
    return false;
  }
}

/** Escapes `${NAME}`, so that text from a page cannot make the scene read an environment variable. */
export function escaped(text: string): string {
  return String(text).replace(/\$\{[A-Za-z_]\w*\}/g, '$$$&');
}

export function unescaped(text: string): string {
  return text.replace(/\$(\$\{[A-Za-z_]\w*\})/g, '$1');
}

/** A copy of a value with each of its texts changed. */
export function withTexts(value: unknown, change: (text: string) => string): unknown {
  return JSON.parse(JSON.stringify(value), (_key, each: unknown) =>
    typeof each === 'string' ? change(each) : each,
  );
}
