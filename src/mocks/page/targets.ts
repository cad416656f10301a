import type { Found, Target } from '../protocol.js';
import { installedIn } from './installed.js';
import { clickPoint, isInView, isVisible } from './locate.js';
import type { Tree } from './tree.js';

const NAMING_ATTRIBUTES = ['placeholder', 'aria-label', 'alt', 'title'];

/** The element that a scene's target means. Visible ones come first, and frames of the same origin are searched too. */
export function elementFor(tree: Tree, target: Target): Element | undefined {
  const bySelector = target.selector === undefined ? [] : matchesOf(tree, target.selector);
  const byText = (): Element | undefined =>
    target.text === undefined ? undefined : elementWithText(tree, target.text, target.mayBePart);
  // "Menu" and "Details" are element names too, but people write those in lower case.
  const isWord = /^[A-Z][a-z]+$/.test(target.text ?? '');
  const own = isWord ? (byText() ?? bySelector.find(isVisible)) : (bySelector.find(isVisible) ?? byText());
  if (own) return own;
  for (const frame of tree.all<HTMLIFrameElement>('iframe, frame').filter(isVisible)) {
    const inner = installedIn(frame.contentWindow)?.main.elementFor(target);
    if (inner) return inner;
  }
  return bySelector[0];
}

export function describeTarget(element: Element | undefined): Found {
  if (!element) return { state: 'missing' };
  if (!isVisible(element)) return { state: 'hidden' };
  const { x, y, width, height } = element.getBoundingClientRect();
  const { point, obstacle } = clickPoint(element);
  const offset = { x: 0, y: 0 };
  let inView = isInView(element);
  for (const frame of framesAround(element)) {
    const box = frame.getBoundingClientRect();
    offset.x += box.x + frame.clientLeft;
    offset.y += box.y + frame.clientTop;
    inView &&= isInView(frame);
  }
  const field = (element as HTMLLabelElement).control ?? element;
  return {
    state: 'visible',
    box: { x: x + offset.x, y: y + offset.y, width, height },
    point: { x: Math.round(point.x + offset.x), y: Math.round(point.y + offset.y) },
    obstacle,
    inView,
    hasText: Boolean(
      (field as HTMLInputElement).value ?? ((field as HTMLElement).isContentEditable && field.textContent),
    ),
  };
}

/** The frame elements between an element and the recorded top document. */
export function framesAround(element: Element): Element[] {
  const frame = element.ownerDocument.defaultView?.frameElement;
  return frame ? [frame, ...framesAround(frame)] : [];
}

function matchesOf(tree: Tree, selector: string): Element[] {
  try {
    return tree.all(selector);
  } catch {
    // Then it is text.
    return [];
  }
}

/** The innermost element that shows the text. An exact match beats one in another case, which beats a part. */
function elementWithText(tree: Tree, text: string, mayBePart: boolean): Element | undefined {
  const tidy = (raw: string | null | undefined): string =>
    (raw ?? '').replace(/\s+/g, ' ').trim().normalize();
  const wanted = tidy(text);
  const lower = wanted.toLowerCase();
  const labelsOf = (element: Element): string[] => {
    const value = element.matches('input:is([type=submit], [type=button], [type=reset])')
      ? (element as HTMLInputElement).value
      : '';
    return [value, ...NAMING_ATTRIBUTES.map((name) => element.getAttribute(name))].map(tidy);
  };
  const mayShow = (element: Element): boolean =>
    [tidy(element.textContent), ...labelsOf(element)].some((each) => each.toLowerCase().includes(lower));
  const candidates = tree
    .all('*')
    .filter((element) => mayShow(element) && isVisible(element))
    .map((element) => ({
      element,
      shown: [tidy((element as HTMLElement).innerText ?? element.textContent), ...labelsOf(element)],
    }));
  const tests = [
    (shown: string) => shown === wanted,
    (shown: string) => shown.toLowerCase() === lower,
    (shown: string) => mayBePart && shown.toLowerCase().includes(lower),
  ];
  for (const test of tests) {
    const matches = candidates.filter(({ shown }) => shown.some(test)).map(({ element }) => element);
    const innermost = matches.filter(
      (element) => !matches.some((other) => other !== element && element.contains(other)),
    );
    // A heading often repeats the words of the button below it.
    const match =
      innermost.find((element) =>
        element.closest('a[href], button, input, label, select, summary, textarea, [role=button]'),
      ) ?? innermost[0];
    if (match) return match;
  }
  return undefined;
}
