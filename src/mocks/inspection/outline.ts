import { takesSecrets } from '../steps/focus.js';
import { labelsOf } from '../steps/names.js';
import { tidy } from '../steps/words.js';
import { nameOf } from './locate.js';

const [MOST_LINES, LONGEST_LINE] = [5000, 500];
const STATES = ['aria-checked', 'aria-pressed', 'aria-selected', 'aria-valuenow'];

/**
 * What a page shows, in a form that is the same in every browser: its address, and then its visible texts and its
 * fields in order. A field's line reads `[Name] value`.
 */
export function outlineOf(page: Document): string[] {
  const { pathname, search, hash, origin, host } = page.location;
  const lines = [pathname + search + hash];
  const visit = (node: Node, parent: Element): void => {
    if (lines.length >= MOST_LINES) return;
    if (node.nodeType === Node.TEXT_NODE) {
      const text = tidy(node.nodeValue);
      if (text && isShown(parent)) lines.push(text);
    } else if (node.nodeType === Node.ELEMENT_NODE) {
      const element = node as Element;
      const state = stateOf(element);
      if (state !== undefined && [element, ...((element as HTMLInputElement).labels ?? [])].some(isShown))
        lines.push(
          `[${labelsOf(element)[0] ?? element.getAttribute('placeholder') ?? nameOf(element)}] ${state}`,
        );
      for (const child of childrenOf(element)) visit(child, element);
    }
  };
  visit(page.documentElement, page.documentElement);
  return lines.map((line) => line.replaceAll(origin, '').replaceAll(host, '').slice(0, LONGEST_LINE));
}

function childrenOf(element: Element): Node[] {
  if (element.matches('head, script, style, noscript, select, textarea')) return [];
  if (element.matches('iframe, frame')) {
    const inner = (element as HTMLIFrameElement).contentDocument?.documentElement;
    return inner && isShown(element) ? [inner] : [];
  }
  const slotted = (element as Partial<HTMLSlotElement>).assignedNodes?.() ?? [];
  if (slotted.length > 0) return slotted;
  // A closed <details> hides its own text too.
  if (element.matches('details:not([open])')) return [...element.children];
  return [...(element.shadowRoot ?? element).childNodes];
}

function isShown(element: Element): boolean {
  if (element.checkVisibility({ visibilityProperty: true })) return true;
  const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  return parent !== undefined && getComputedStyle(element).display === 'contents' && isShown(parent);
}

function stateOf(element: Element): string | undefined {
  const { value, checked, files } = element as HTMLInputElement;
  if (element.matches('select')) return [...element.selectedOptions].map(({ label }) => label).join(', ');
  if (element.matches('input:is([type=checkbox], [type=radio])')) return checked ? 'checked' : 'not checked';
  if (!element.matches('input, textarea'))
    return STATES.map((name) => element.getAttribute(name)).find((each) => each !== null) ?? undefined;
  if (files) return [...files].map(({ name }) => name).join(', ');
  return takesSecrets(element) && value !== '' ? '(filled in)' : value;
}
