import type { Tree } from '../document/tree.js';
import { rectsOfText } from '../inspection/regions.js';
import type { CursorName, Point } from '../protocol.js';

/** The innermost element at a point, also inside closed shadow roots. */
export function elementAt(tree: Tree, { x, y }: Point): Element | undefined {
  let element = document.elementFromPoint(x, y) ?? undefined;
  for (let inner; element && (inner = tree.shadowRootOf(element)?.elementFromPoint(x, y)); element = inner)
    if (inner.getRootNode() !== tree.shadowRootOf(element)) break;
  return element;
}

export function cursorOver(element: Element, point: Point): CursorName {
  const { cursor, userSelect } = getComputedStyle(element);
  // The keyword is the last item, after any `url()` images.
  const keyword = /[a-z-]+$/.exec(cursor)?.[0] ?? 'auto';
  if (keyword !== 'auto') return keyword;
  if (element.closest(':any-link')) return 'pointer';
  if (element.matches(':read-write')) return 'text';
  return userSelect !== 'none' && hasTextAt(element, point) ? 'over-text' : 'default';
}

/** Converts a point from the parent document's coordinates to the frame's. */
export function pointInside(frame: HTMLElement, { x, y }: Point): Point {
  const outer = frame.getBoundingClientRect();
  const scale = outer.width / frame.offsetWidth || 1;
  const { paddingLeft, paddingTop } = getComputedStyle(frame);
  return {
    x: (x - outer.x) / scale - frame.clientLeft - parseFloat(paddingLeft),
    y: (y - outer.y) / scale - frame.clientTop - parseFloat(paddingTop),
  };
}

function hasTextAt(element: Element, { x, y }: Point): boolean {
  const rects = [...element.childNodes].flatMap(rectsOfText);
  return rects.some(({ left, right, top, bottom }) => x >= left && x <= right && y >= top && y <= bottom);
}
