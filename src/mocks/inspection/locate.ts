import type { Box, Located, Point } from '../protocol.js';
import type { Tree } from '../document/tree.js';

/** The points at which a click is tried, as fractions of the element's size. The centre may be covered or empty. */
const SPOTS = [0.5, 0.25, 0.75, 0.05, 0.95].flatMap((x, _, shares) => shares.map((y) => ({ x, y })));

/** Finds the first visible match of `selector`. With `reveal`, scrolls it into view first. */
export function locate(tree: Tree, selector: string, reveal: boolean): Located {
  let matches: Element[];
  try {
    matches = tree.all(selector);
  } catch {
    return { state: 'invalid' };
  }
  const element = matches.find(isVisible);
  if (!element) return { state: matches.length > 0 ? 'hidden' : 'missing' };
  if (reveal && !isInView(element))
    element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
  const { x, y, width, height } = element.getBoundingClientRect();
  return { state: 'visible', box: { x, y, width, height }, ...clickPoint(element) };
}

export function isVisible(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return (width > 0 || height > 0) && element.checkVisibility({ visibilityProperty: true });
}

export function isInView(element: Element): boolean {
  const { top, left, bottom, right } = element.getBoundingClientRect();
  const view = element.ownerDocument.defaultView ?? window;
  const isInside = top >= 0 && left >= 0 && bottom <= view.innerHeight && right <= view.innerWidth;
  // A scrolling ancestor or a fixed bar can hide an element that is within the viewport.
  return (
    isInside &&
    (clickPoint(element).obstacle === undefined || !(hasScrollingAncestor(element) || isUnderBar(element)))
  );
}

/** True if a fixed or sticky element covers this one, and leaves room to scroll it into the clear. */
export function isUnderBar(element: Element): boolean {
  const { point, cover } = hitTest(element);
  let bar = cover ? element.ownerDocument.elementFromPoint(point.x, point.y) : null;
  while (bar && !/fixed|sticky/.test(getComputedStyle(bar).position)) bar = bar.parentElement;
  return bar !== null && !bar.contains(element) && bar.getBoundingClientRect().height < innerHeight;
}

function hasScrollingAncestor({ parentElement: parent }: Element): boolean {
  if (!parent || parent === document.body) return false;
  return (
    parent.scrollHeight > parent.clientHeight ||
    parent.scrollWidth > parent.clientWidth ||
    hasScrollingAncestor(parent)
  );
}

/** Where to click an element, and what prevents a click there, in words for a message. */
export function clickPoint(element: Element): { point: Point; obstacle: string | undefined } {
  const { point, isReachable, cover } = hitTest(element);
  if (isReachable) return { point, obstacle: element.matches(':disabled') ? 'it is disabled' : undefined };
  return { point, obstacle: cover ? `${nameOf(cover)} covers it` : 'it is outside the viewport' };
}

function hitTest(element: Element): { point: Point; isReachable: boolean; cover: Element | null } {
  const { x, y, width, height } = partInView(element.getBoundingClientRect());
  const points = SPOTS.map((spot) => ({
    x: Math.floor(x + spot.x * width),
    y: Math.floor(y + spot.y * height),
  }));
  const root = element.getRootNode() as Document | ShadowRoot;
  const hitAt = (point: Point): Element | null => root.elementFromPoint(point.x, point.y);
  const point = points.find((each) => receives(element, hitAt(each)));
  if (point) return { point, isReachable: true, cover: null };
  return { point: points[0]!, isReachable: false, cover: hitAt(points[0]!) };
}

function receives(element: Element, hit: Element | null): boolean {
  if (!hit) return false;
  const isSlottedIn = hit.assignedSlot !== null && element.contains(hit.assignedSlot);
  const isOwnText =
    hit === (element.getRootNode() as ShadowRoot).host && element.querySelector('slot') !== null;
  // A label inside a button often has `pointer-events: none`, so that the button gets the click.
  const isItsControl = hit.contains(element) && hit.matches('a[href], button, label, summary, [role=button]');
  return (
    element.contains(hit) ||
    isItsControl ||
    isSlottedIn ||
    isOwnText ||
    hit.closest('label')?.control === element
  );
}

function partInView({ top, left, bottom, right }: DOMRect): Box {
  const [x, y] = [Math.max(0, left), Math.max(0, top)];
  return { x, y, width: Math.min(right, innerWidth) - x, height: Math.min(bottom, innerHeight) - y };
}

/** A short selector for messages, such as `div#banner` or `a.button`. */
export function nameOf({ localName, id, classList }: Element): string {
  return `${localName}${id ? `#${id}` : classList[0] ? `.${classList[0]}` : ''}`.slice(0, 80);
}
