import { nameOf } from '../inspection/locate.js';
import type { Box } from '../protocol.js';
import { isSet, type Drawn } from './drawn.js';
import { common, grown } from './geometry.js';
import { reachOfFilter } from './ink.js';

/** Something to cover, where it is laid out. */
export interface Mark {
  owner: Drawn;
  box: Box;
  rule: number;
  /** How it is positioned within `owner`. Undefined if it is the owner's own box. */
  position: string | undefined;
  /** A pseudo-element may be in another layer than its owner. */
  isGenerated?: boolean;
}

/**
 * Where a mark is drawn, after the clips and filters of the elements around it. A view transition takes `group` out of
 * the page, so that nothing around that applies.
 */
export function placed(
  { owner, box, position }: Mark,
  doubt: (reason: string) => void,
  group?: Drawn,
): Box[] {
  if (!owner.boxed.element.checkVisibility() && !(owner.element instanceof SVGElement)) return [];
  let boxes = [box];
  for (const each of owner.chain) {
    const { element, style } = each;
    if (style.opacity === '0') return [];
    if (position === undefined || each.holds(position)) {
      const clip = position === undefined ? undefined : each.clip;
      // Text for screen readers is kept in a box of one pixel.
      if (clip)
        boxes = clip.width <= 1 && clip.height <= 1 ? [] : boxes.flatMap((part) => common(part, clip));
      position = style.position;
    }
    if (isSet(style.filter))
      boxes = boxes.map((part) => grown(part, reachOfFilter(style.filter) * each.scale));
    if (
      boxes.length > 0 &&
      (style.filter.includes('url(') || isSet(style.getPropertyValue('-webkit-box-reflect')))
    )
      doubt(`${nameOf(element)} has an SVG filter or a reflection, which may draw it elsewhere too`);
    if (each === group) break;
  }
  return boxes;
}
