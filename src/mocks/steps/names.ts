import type * as library from '../entries/aria.js';
import { tidy } from './words.js';

const NAMING_ATTRIBUTES = ['placeholder', 'aria-label', 'alt', 'title'];
export const TEST_IDS = ['data-testid', 'data-test-id', 'data-test', 'data-cy', 'data-qa'];

type Aria = typeof library;
/** The build puts the whole library inside this function, so that it runs only where a role is looked for. */
declare function pagereelAria(): Aria;
let aria: Aria | undefined;

/** Lends the library of roles and accessible names. `read` must not change the page, because results are cached. */
export function withAria<Result>(read: (aria: Aria) => Result): Result {
  aria ??= pagereelAria();
  aria.beginAriaCaches();
  try {
    return read(aria);
  } finally {
    aria.endAriaCaches();
  }
}

/** The element's visible text. If a style changes its case, the text as written follows. */
export function shownTextsOf(element: Element): string[] {
  const written = tidy(element.textContent);
  const shown = tidy((element as HTMLElement).innerText ?? written);
  return shown !== written && shown.toLowerCase() === written.toLowerCase() ? [shown, written] : [shown];
}

/** The attributes that stand for an element's text. */
export function namingTextsOf(element: Element): string[] {
  const value = element.matches('input:is([type=submit], [type=button], [type=reset])')
    ? (element as HTMLInputElement).value
    : '';
  return [value, ...NAMING_ATTRIBUTES.map((name) => element.getAttribute(name))].map(tidy).filter(Boolean);
}

/** The texts of an element's `<label>`s, `aria-labelledby` and `aria-label`. */
export function labelsOf(element: Element): string[] {
  const root = element.getRootNode() as Document | ShadowRoot;
  const ids = element.getAttribute('aria-labelledby')?.split(/\s+/) ?? [];
  // A label may enclose its field, whose options or text are no part of the label.
  const textAround = (node: Node): string =>
    node === element || node.nodeType === Node.COMMENT_NODE
      ? ''
      : (node.nodeValue ?? [...node.childNodes].map(textAround).join(''));
  return [
    ...[...((element as HTMLInputElement).labels ?? [])].map(textAround),
    ids.map((id) => root.getElementById(id)?.textContent ?? '').join(' '),
    element.getAttribute('aria-label'),
  ]
    .map(tidy)
    .filter(Boolean);
}

/** The field that a label, or a part of one, stands for. Any other element stands for itself. */
export function fieldOf(element: Element): Element {
  const isOwnControl = element.matches('a[href], button, input, select, textarea');
  return (isOwnControl ? undefined : element.closest('label')?.control) ?? element;
}
