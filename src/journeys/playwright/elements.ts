import type { PageElement } from './snapshots.js';

const NAMING_ATTRIBUTES = ['aria-label', 'placeholder', 'alt', 'title', 'value'];
/** An id with digits or colons is often made up anew at each load. */
const STEADY_ID = /^[a-z][a-z_-]*$/i;
const SPACELESS =
  /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

export function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** The element's text, with `gap` between its pieces. */
export function textOf(element: PageElement, gap = ' '): string {
  const piecesOf = (node: PageElement | string): string[] =>
    typeof node === 'string'
      ? [node]
      : /^(style|script)$/.test(node.tag)
        ? []
        : node.children.flatMap(piecesOf);
  return tidy(piecesOf(element).join(gap));
}

export function cssString(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, (each) => `\\${each.charCodeAt(0).toString(16)} `)}"`;
}

/** A CSS selector for the element's place in the top document. Undefined inside a frame or a shadow root. */
export function placeOf(element: PageElement | undefined): string | undefined {
  if (!element?.isInMainFrame || ancestryOf(element).some(({ tag }) => tag === 'template')) return undefined;
  const { tag, parent, attributes } = element;
  if (!parent || tag === 'body') return tag;
  const { id } = attributes;
  if (id && STEADY_ID.test(id) && countOf(ancestryOf(element).at(-1)!, id) === 1) return `#${id}`;
  if (!/^[a-z][\w-]*$/.test(tag)) return undefined;
  const alike = parent.children.filter((each) => typeof each !== 'string' && each.tag === tag);
  const outer = placeOf(parent);
  return outer && `${outer} > ${tag}${alike.length > 1 ? `:nth-of-type(${alike.indexOf(element) + 1})` : ''}`;
}

/**
 * Playwright matches any part of a text, and a scene only whole words. This returns the words that `part` lies in, in
 * the element's own texts or else in the nearest text around it.
 */
export function wordsAround(part: string, element: PageElement | undefined): string {
  for (const each of element ? ancestryOf(element) : []) {
    const named = NAMING_ATTRIBUTES.map((name) => tidy(each.attributes[name] ?? ''));
    const found = [textOf(each), ...named].flatMap((text) => wordsIn(text, part) ?? []);
    if (found.length > 0) return found.find(({ length }) => length === tidy(part).length) ?? found[0]!;
  }
  return part;
}

/** The shortest run of whole words in `text` that holds `part`, in any case. */
export function wordsIn(text: string, part: string): string | undefined {
  const [lower, wanted] = [text.toLowerCase(), tidy(part).toLowerCase()];
  if (wanted === '' || lower.length !== text.length) return undefined;
  const splitsWord = (at: number): boolean => {
    const pair = text.slice(at - 1, at + 1);
    const inNumber =
      /^\d[.,]\d$/.test(text.slice(at - 1, at + 2)) || /^\d[.,]\d$/.test(text.slice(at - 2, at + 1));
    return at > 0 && (inNumber || (/^([\p{L}\p{M}]{2}|\p{N}{2})$/u.test(pair) && !SPACELESS.test(pair)));
  };
  let best: string | undefined;
  for (let at = lower.indexOf(wanted); at >= 0 && best?.length !== wanted.length;) {
    let [start, end] = [at, at + wanted.length];
    while (splitsWord(start)) start--;
    while (splitsWord(end)) end++;
    if (!best || end - start < best.length) best = text.slice(start, end);
    at = lower.indexOf(wanted, end);
  }
  return best;
}

export function isScrolled(element: PageElement): boolean {
  return ancestryOf(element).some(
    ({ attributes }) => attributes.__playwright_scroll_top_ ?? attributes.__playwright_scroll_left_,
  );
}

/** Whether a click in it only gives it the focus, and keys then write text. */
export function takesText({ tag, attributes }: Pick<PageElement, 'tag' | 'attributes'>): boolean {
  if (tag !== 'input') return tag === 'textarea' || (attributes.contenteditable ?? 'false') !== 'false';
  return /^(text|search|email|url|tel|password|number|)$/i.test(attributes.type ?? '');
}

function ancestryOf(element: PageElement): PageElement[] {
  return element.parent ? [element, ...ancestryOf(element.parent)] : [element];
}

function countOf(node: PageElement | string, id: string): number {
  if (typeof node === 'string') return 0;
  return node.children.reduce((sum, child) => sum + countOf(child, id), node.attributes.id === id ? 1 : 0);
}
