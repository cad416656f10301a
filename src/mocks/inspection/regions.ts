import type { Box, ElementName } from '../protocol.js';
import { isVisible } from './locate.js';
import { elementNameOf } from './naming.js';
import type { Tree } from '../document/tree.js';

/** A pseudo-selector for everything that may show text. */
const TEXT = '::text';
const MAY_HOLD_TEXT = 'canvas, img, image, video, iframe, object, embed, input, textarea, select, math';
/** A margin around text, because inline content such as an icon moves with the words beside it. */
const BESIDE_TEXT = { x: 24, y: 4 };

/** The boxes that the visible matches paint, including their shadows and overflowing content. */
export function boxesOf(tree: Tree, selectors: string[]): Box[] {
  return selectors
    .flatMap((selector) =>
      selector === TEXT ? textRects(tree) : tree.all(selector).flatMap((each) => paintedRects(tree, each)),
    )
    .filter(({ width, height }) => width > 0 && height > 0)
    .map(inTopViewport);
}

/** The element that best fits `box`. */
export function elementIn(tree: Tree, box: Box): ElementName | undefined {
  const origin = inTopViewport(new DOMRect());
  const wanted = new DOMRect(box.x - origin.x, box.y - origin.y, box.width, box.height);
  let best: { element: Element; fit: number } | undefined;
  for (const element of tree.all('*')) {
    const own = element.getBoundingClientRect();
    const common = areaOf(clipped(own, wanted));
    if (common === 0) continue;
    const fit = (common * common) / (areaOf(own) + areaOf(wanted) - common);
    // `html` and `body` win only if no other element overlaps the box.
    const weight = element.matches('html, body') ? 1e-9 : 1;
    if (fit * weight >= (best?.fit ?? 0)) best = { element, fit: fit * weight };
  }
  return best && elementNameOf(best.element);
}

function paintedRects(tree: Tree, element: Element): DOMRect[] {
  const style = getComputedStyle(element);
  if (style.display === 'none') return [];
  const border = element.getBoundingClientRect();
  const own = isVisible(element) ? [withDecorations(element, border, style)] : [];
  const children = [...element.childNodes, ...(tree.shadowRootOf(element)?.childNodes ?? [])];
  const inner = children.flatMap((child) => {
    if (child instanceof Element) return paintedRects(tree, child);
    return style.visibility === 'visible' ? rectsOfText(child) : [];
  });
  const clips = style.overflow !== 'visible' && !/^(inline|contents)$/.test(style.display);
  const sticksOut = (rect: DOMRect): boolean =>
    !own[0] || areaOf(clipped(rect, own[0])) < areaOf(rect) - 1e-3;
  return [...own, ...inner.map((rect) => (clips ? clipped(rect, border) : rect)).filter(sticksOut)];
}

/** Adds the outline, the shadows and an SVG shape's stroke, none of which is part of the box. */
function withDecorations(element: Element, rect: DOMRect, style: CSSStyleDeclaration): DOMRect {
  const shadows = `${style.boxShadow}, ${style.textShadow}`.matchAll(
    /(\S+)px (\S+)px (\S+)px(?: (\S+)px)?( inset)?/g,
  );
  const reaches = [...shadows].map(([, x, y, blur, spread = 0, inset]) =>
    inset ? 0 : Math.max(Math.abs(Number(x)), Math.abs(Number(y))) + 1.5 * Number(blur) + Number(spread),
  );
  if (style.outlineStyle !== 'none')
    reaches.push(parseFloat(style.outlineWidth) + parseFloat(style.outlineOffset));
  if (element instanceof SVGGeometryElement && style.stroke !== 'none') {
    const { a = 1, b = 0 } = element.getScreenCTM() ?? {};
    reaches.push((parseFloat(style.strokeWidth) * Math.hypot(a, b)) / 2);
  }
  const reach = Math.max(0, ...reaches.filter(Number.isFinite));
  return grown(rect, reach, reach);
}

function textRects(tree: Tree): DOMRect[] {
  const view = new DOMRect(0, 0, innerWidth, innerHeight);
  const rects: DOMRect[] = [];
  for (const element of tree.all('*')) {
    const own = element.getBoundingClientRect();
    if (areaOf(own) > 0 && areaOf(clipped(own, view)) === 0) continue;
    if (element.matches(MAY_HOLD_TEXT) || hasGeneratedText(element)) rects.push(own);
    for (const child of element.childNodes) rects.push(...rectsOfText(child));
  }
  for (const root of tree.roots()) for (const child of root.childNodes) rects.push(...rectsOfText(child));
  // A list's marker hangs to the side of its line, by about the line's height.
  return rects
    .filter((rect) => areaOf(rect) > 0)
    .map((rect) => grown(rect, Math.max(BESIDE_TEXT.x, Math.min(2 * rect.height, 64)), BESIDE_TEXT.y))
    .filter((rect) => areaOf(clipped(rect, view)) > 0);
}

function hasGeneratedText(element: Element): boolean {
  if (element.firstElementChild || !(element instanceof HTMLElement) || element.textContent.trim())
    return false;
  return ['::before', '::after'].some(
    (part) => !/^(none|normal|""|)$/.test(getComputedStyle(element, part).content),
  );
}

export function rectsOfText(node: Node): DOMRect[] {
  if (!(node instanceof Text) || node.data.trim() === '') return [];
  const range = document.createRange();
  range.selectNodeContents(node);
  return [...range.getClientRects()];
}

/** Converts a rectangle to the top document's viewport, which differs for an SVG inside its wrapper page. */
export function inTopViewport({ x, y, width, height }: DOMRect): Box {
  const frame = frameElement?.getBoundingClientRect() ?? { x: 0, y: 0 };
  return { x: x + frame.x, y: y + frame.y, width, height };
}

export function clipped(rect: DOMRect, to: DOMRect): DOMRect {
  const [left, top] = [Math.max(rect.left, to.left), Math.max(rect.top, to.top)];
  const [right, bottom] = [Math.min(rect.right, to.right), Math.min(rect.bottom, to.bottom)];
  return new DOMRect(left, top, Math.max(0, right - left), Math.max(0, bottom - top));
}

function grown({ x, y, width, height }: DOMRect, across: number, down: number): DOMRect {
  return new DOMRect(x - across, y - down, width + 2 * across, height + 2 * down);
}

function areaOf({ width, height }: DOMRect): number {
  return width * height;
}
