import type { SeenElement, SeenPage } from '../../mocks/protocol.js';
import type { Box } from '../../system/boxes.js';
import type { Cause } from '../types.js';
import type { StyleOf } from './values.js';

/** One element, as each side has it. At most one side lacks it. */
export interface Twin {
  sides: [Seen | undefined, Seen | undefined];
  /** As the first side that has it. */
  any: Seen;
  parent: Twin | undefined;
  children: Twin[];
  findings: Finding[];
}

export interface Seen extends SeenElement {
  /** In its side's list. */
  index: number;
  styleOf: StyleOf;
}

/** The kinds of difference, in order of cause: an earlier kind usually explains a later one. */
export const RANKS = ['text', 'element', 'style', 'motion', 'size', 'place'] as const;

/** One way in which two documents differ. */
export interface Finding {
  twin: Twin;
  cause: Cause;
  rank: (typeof RANKS)[number];
  box: Box;
}

/** Pairs the elements of two pages. A parent comes before its children. */
export function twinsOf(pages: [SeenPage, SeenPage]): Twin[] {
  const byPath = new Map<string, Twin>();
  for (const [side, { elements, styleNames }] of pages.entries()) {
    for (const [index, element] of elements.entries()) {
      const styleOf: StyleOf = (name) => element.styles[styleNames.indexOf(name)] ?? '';
      const seen = { ...element, index, styleOf };
      const parent = byPath.get(elements[element.parent ?? -1]?.path ?? '');
      let twin = byPath.get(element.path);
      if (!twin) {
        twin = { sides: [undefined, undefined], any: seen, parent, children: [], findings: [] };
        byPath.set(element.path, twin);
        parent?.children.push(twin);
      }
      twin.sides[side] = seen;
    }
  }
  return [...byPath.values()];
}

/** Undefined if only one side has the element. */
export function bothOf(twin: Twin | undefined): [Seen, Seen] | undefined {
  const [one, other] = twin?.sides ?? [];
  return one && other && [one, other];
}

/** The nearest first. */
export function ancestorsOf({ parent }: Twin): Twin[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** The largest distance between corresponding edges of two boxes. */
export function gapOf(a: Box, b: Box): number {
  return Math.max(
    ...[a.x - b.x, a.y - b.y, a.x + a.width - b.x - b.width, a.y + a.height - b.y - b.height].map(Math.abs),
  );
}
