// Each browser gives a field a width of its own, unless the page sets one. That moves whatever is beside the field.
import { grow, union, type Box } from '../../system/boxes.js';
import type { Hints } from '../judge/area.js';
import { ancestorsOf, bothOf, type Seen, type Twin } from './twins.js';

/** Browsers' own widths of a field differ by no more than this share. */
const MOST_SHARE = 0.3;
/** In CSS pixels: how far a box may be off up or down, and how far its corners reach from its edge. */
const [DRIFT, EDGE] = [6, 8];

/**
 * Finds the elements that such fields have moved or widened, and adds hints by which their pixels are judged where
 * they are on each side.
 */
export function allowForOwnWidths(twins: Twin[], scale: number, hints: Hints): Set<Twin> {
  const widthGap = (twin: Twin | undefined): number => {
    const both = bothOf(twin);
    return both ? Math.abs(both[0].box.width - both[1].box.width) : 0;
  };
  const slacks = new Map<Twin, number>();
  for (const field of twins) {
    const gap = widthGap(field);
    const isOwn = field.sides.every((seen) => seen && (seen.hasOwnWidth || seen.isNative));
    if (!isOwn || gap < scale / 2 || gap > MOST_SHARE * field.any.box.width) continue;
    // A box that fits around the field, such as its label, is wider too.
    const outermost = [field, ...ancestorsOf(field)].find(({ parent }) => widthGap(parent) < scale / 2)!;
    const line = (outermost.parent?.children ?? []).filter(({ any }) => isBeside(any.box, outermost.any.box));
    for (const twin of line.flatMap(withDescendants)) slacks.set(twin, (slacks.get(twin) ?? scale) + gap);
    for (const around of ancestorsOf(field).slice(0, ancestorsOf(field).indexOf(outermost) + 2))
      hints.forgiven.push(...wordsAfter(field, around, scale));
  }

  const moved = new Set<Twin>();
  for (const twin of twins.filter((each) => slacks.has(each))) {
    const both = bothOf(twin);
    if (!both || !isWithin(both, slacks.get(twin)!, DRIFT * scale)) continue;
    moved.add(twin);
    lineUp(both, scale, hints);
  }
  return moved;
}

/** Lines the element up by its left edge, and if its width differs, lines its right end up by the right edge. */
function lineUp([{ box: a, hasOwnWidth }, { box: b }]: [Seen, Seen], scale: number, hints: Hints): void {
  const [both, y] = [grow(union(a, b), 2 * scale), Math.round(b.y - a.y)];
  hints.loose.push(both);
  hints.moved.push({ ...both, by: { x: Math.round(b.x - a.x), y } });
  if (Math.abs(a.width - b.width) < scale) return;
  const from = a.x + Math.min(a.width, b.width) - EDGE * scale;
  const by = { x: Math.round(b.x + b.width - a.x - a.width), y };
  hints.moved.push({ ...both, x: from, width: both.x + both.width - from, by });
  // A long value reaches further in the wider field.
  if (hasOwnWidth) hints.forgiven.push({ ...a, x: from, width: a.x + a.width - from });
}

/**
 * Where an element has words of its own after a field, between its other children. They have no box by which to line
 * them up, so only their text and styles are compared.
 */
function wordsAfter(field: Twin, around: Twin, scale: number): Box[] {
  const [one, other] = around.sides.map((seen) => seen?.words?.box);
  if (!one || !other) return [];
  const [line, words] = [field.any.box, union(one, other)];
  const end = words.x + words.width;
  const children = around.children.map(({ any }) => any.box).filter((box) => isBeside(box, line));
  return children.flatMap(({ x, width }) => {
    const from = x + width;
    const to = Math.min(end, ...children.map((next) => next.x).filter((left) => left > from - scale));
    return from > line.x && to > from ? [grow({ ...line, x: from, width: to - from }, 2 * scale)] : [];
  });
}

function isWithin([{ box: a }, { box: b }]: [Seen, Seen], across: number, down: number): boolean {
  const isNear = (from: number, size: number, slack: number): boolean =>
    Math.max(Math.abs(from), Math.abs(from + size)) <= slack;
  return isNear(b.x - a.x, b.width - a.width, across) && isNear(b.y - a.y, b.height - a.height, down);
}

function isBeside(one: Box, other: Box): boolean {
  return one.y < other.y + other.height && other.y < one.y + one.height;
}

function withDescendants(twin: Twin): Twin[] {
  return [twin, ...twin.children.flatMap(withDescendants)];
}
