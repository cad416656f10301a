import type { Found, Target } from '../protocol.js';
import { installedIn } from '../install/installed.js';
import { clickPoint, isInView, isVisible, nameOf } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';
import type { OptionList } from '../browser-ui/option-list.js';

type Visible = Found & { state: 'visible' };

const NAMING_ATTRIBUTES = ['placeholder', 'aria-label', 'alt', 'title'];

/** Finds the element for a step's target, preferring visible ones. Same-origin frames are searched too. */
export function elementFor(tree: Tree, target: Target): Element | undefined {
  const bySelector =
    target.selector !== undefined && isSelector(target.selector) ? tree.all(target.selector) : [];
  const byText = (): Element | undefined =>
    target.text === undefined ? undefined : elementWithText(tree, target.text, target.mayBePart);
  // Try a capitalised word as text first: "Menu" and "Details" are also tag names, but people write those in lower case.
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
  if (!isVisible(element)) return { state: 'hidden', isFileInput: element.matches('input[type=file]') };
  const { x, y, width, height } = element.getBoundingClientRect();
  const field = (element as HTMLLabelElement).control ?? element;
  const hasText = Boolean(
    (field as HTMLInputElement).value ?? ((field as HTMLElement).isContentEditable && field.textContent),
  );
  const found: Visible = {
    state: 'visible',
    box: { x, y, width, height },
    ...clickPoint(element),
    inView: isInView(element),
    hasText,
  };
  const [frame] = framesAround(element);
  return frame ? seenThrough(frame, found) : found;
}

/** Converts what was found inside a frame to the coordinates of the top document. */
export function seenThrough(frame: Element, inner: Visible): Visible {
  const outer = frame.getBoundingClientRect();
  const { paddingLeft, paddingTop } = getComputedStyle(frame);
  // A frame may be scaled.
  const scale =
    Math.abs(outer.width - (frame as HTMLElement).offsetWidth) > 1
      ? outer.width / (frame as HTMLElement).offsetWidth
      : 1;
  const place = ({ x, y }: Visible['point']): Visible['point'] => ({
    x: outer.x + (x + frame.clientLeft + parseFloat(paddingLeft)) * scale,
    y: outer.y + (y + frame.clientTop + parseFloat(paddingTop)) * scale,
  });
  const point = { x: Math.round(place(inner.point).x), y: Math.round(place(inner.point).y) };
  const hit = (frame.getRootNode() as Document).elementFromPoint(point.x, point.y);
  const found: Visible = {
    ...inner,
    box: { ...place(inner.box), width: inner.box.width * scale, height: inner.box.height * scale },
    point,
    inView: inner.inView && isInView(frame),
    obstacle: inner.obstacle ?? (hit && hit !== frame ? `${nameOf(hit)} covers it` : undefined),
  };
  const [around] = framesAround(frame);
  return around ? seenThrough(around, found) : found;
}

/** The row of an open list of options that matches a target. */
export function rowFor({ rows }: OptionList, { selector, text }: Target): Element | undefined {
  const isMeant = (option: HTMLOptionElement): boolean =>
    (option.label || option.value).trim() === text?.trim() ||
    (option.matches('datalist *') && option.value === text) ||
    (selector !== undefined && isSelector(selector) && option.matches(selector));
  return rows.find(([, option]) => isMeant(option))?.[0];
}

/** True if the target looks like a CSS selector but does not parse as one. */
export function isMistypedSelector({ selector, text }: Target): boolean {
  const looksLikeOne = /^[#.][a-z_-][\w-]*[:[(]|^[a-z]*\[[\w-]+[~|^$*]?=|^[a-z]+:[a-z-]+\(/i;
  return (
    selector !== undefined && !isSelector(selector) && (text === undefined || looksLikeOne.test(selector))
  );
}

function isSelector(selector: string): boolean {
  try {
    return !document.createDocumentFragment().querySelector(selector);
  } catch {
    return false;
  }
}

/** The frame elements between an element and the recorded top document. */
export function framesAround(element: Element): Element[] {
  const frame = element.ownerDocument.defaultView?.frameElement;
  return frame ? [frame, ...framesAround(frame)] : [];
}

/** Normalises text for comparison with a target. */
export function tidy(raw: string | null | undefined): string {
  return (raw ?? '').replace(/\s+/g, ' ').trim().normalize();
}

/** The innermost element that shows the text. An exact match beats a case-insensitive one, which beats a partial one. */
function elementWithText(tree: Tree, text: string, mayBePart: boolean): Element | undefined {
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
    // Prefer a control, because a heading often repeats the words of the button below it.
    const match =
      innermost.find((element) =>
        element.closest('a[href], button, input, label, select, summary, textarea, [role=button]'),
      ) ?? innermost[0];
    if (match) return match;
  }
  return undefined;
}
