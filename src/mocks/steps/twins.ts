import type { Tree } from '../document/tree.js';
import { isVisible } from '../inspection/locate.js';
import { ancestorsOf } from '../document/ancestors.js';
import { fieldOf } from './names.js';

const CONTROLS = 'a[href], button, input, label, select, summary, textarea, [role=button]';
const TEXT_FIELDS = 'textarea, :read-write, input[readonly]';

/** Leaves out the matches that a visitor cannot get at, and counts the parts of one control once. */
export function withoutTwins(tree: Tree, matches: Element[]): Element[] {
  if (matches.length < 2) return matches;
  const modals = tree.all(':modal, [aria-modal=true]').filter(isOpaque);
  const isInReach = (element: Element): boolean =>
    !isPutAway(element) &&
    !isUnderBackdrop(element) &&
    (modals.length === 0 || modals.some((modal) => isInside(element, modal)));
  const seen = new Set<Element>();
  return preferring(matches, isInReach).filter((element) => {
    const whole = fieldOf(element.closest(CONTROLS) ?? element);
    return !seen.has(whole) && seen.add(whole);
  });
}

/** The matches that a step is most likely to mean. A heading often repeats the words of the button below it. */
export function likeliest(matches: Element[], takesText = false): Element[] {
  if (matches.length < 2) return matches;
  const fields = preferring(matches, (element) => takesText && fieldOf(element).matches(TEXT_FIELDS));
  return preferring(
    preferring(fields, (element) => element.closest(CONTROLS) !== null),
    isOpaque,
  );
}

/** True if `outer` is drawn around `element`, even through slots and shadow roots. */
export function isInside(element: Element, outer: Element): boolean {
  return ancestorsOf(element).includes(outer);
}

export function innermost(elements: Element[]): Element[] {
  const outer = new Set(elements.flatMap(ancestorsOf));
  return elements.filter((element) => !outer.has(element));
}

function preferring(elements: Element[], isBetter: (element: Element) => boolean): Element[] {
  const better = elements.filter(isBetter);
  return better.length > 0 ? better : elements;
}

function isOpaque(element: Element): boolean {
  return isVisible(element) && element.checkVisibility({ opacityProperty: true });
}

/** True for text that is only for screen readers, a closed drawer, a collapsed section and the like. */
function isPutAway(element: Element): boolean {
  const { left, right, bottom } = element.getBoundingClientRect();
  const chain = [element, ...ancestorsOf(element)];
  const isShut = (each: Element): boolean => {
    const { width, height } = each.getBoundingClientRect();
    const { overflow, display } = getComputedStyle(each);
    const clips = overflow !== 'visible' && display !== 'contents' && !each.matches('html, body');
    return each.matches('[inert], [aria-hidden=true]') || (clips && (width <= 1 || height <= 1));
  };
  const scrolls = (each: Element): boolean =>
    each.scrollLeft !== 0 || each.scrollTop !== 0 || each.scrollWidth > each.clientWidth;
  const fixed = chain.findIndex((each) => getComputedStyle(each).position === 'fixed');
  const isOffPage = right <= 0 || bottom <= 0 || left >= innerWidth;
  return chain.some(isShut) || (isOffPage && !(fixed < 0 ? chain : chain.slice(0, fixed + 1)).some(scrolls));
}

/** True if something that fills the viewport, such as a dialog's backdrop, lies over the element. */
function isUnderBackdrop(element: Element): boolean {
  const { x, y, width, height } = element.getBoundingClientRect();
  const stack = document.elementsFromPoint(x + width / 2, y + height / 2);
  return stack.slice(0, Math.max(0, stack.indexOf(element))).some((cover) => {
    const box = cover.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    return box.width >= clientWidth && box.height >= Math.min(clientHeight, innerHeight);
  });
}
