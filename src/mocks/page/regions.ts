import type { Box } from '../protocol.js';
import { isVisible, nameOf } from './locate.js';
import type { Tree } from './tree.js';

export function boxesOf(tree: Tree, selectors: string[]): Box[] {
  return selectors.flatMap((selector) => tree.all(selector).filter(isVisible).map(boxOf));
}

/** The element whose own box is most like `box`, by the share of both that they have in common. */
export function elementIn(tree: Tree, box: Box): string | undefined {
  let best: { element: Element; likeness: number } | undefined;
  for (const element of tree.all('*')) {
    const own = boxOf(element);
    const width = Math.min(own.x + own.width, box.x + box.width) - Math.max(own.x, box.x);
    const height = Math.min(own.y + own.height, box.y + box.height) - Math.max(own.y, box.y);
    if (width <= 0 || height <= 0) continue;
    const likeness = (width * height) / (own.width * own.height + box.width * box.height - width * height);
    if (likeness >= (best?.likeness ?? 0)) best = { element, likeness };
  }
  return best && nameOf(best.element);
}

/** In the top document's viewport, which differs for an SVG in its wrapper. */
function boxOf(element: Element): Box {
  const { x, y, width, height } = element.getBoundingClientRect();
  const frame = frameElement?.getBoundingClientRect() ?? { x: 0, y: 0 };
  return { x: x + frame.x, y: y + frame.y, width, height };
}
