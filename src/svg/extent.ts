import { numbersOf, pixelsOf } from './lengths.js';
import { attributeOf, type Element } from './element.js';

type Point = [x: number, y: number];

const PATH_ARITY: Record<string, number> = { m: 2, l: 2, t: 2, h: 1, v: 1, s: 4, q: 4, c: 6, a: 7 };
const GROUPS = ['g', 'a', 'switch'];

/** Estimates a shape's right and bottom edges from its attributes, for an SVG that states no size. */
export function extentOf(element: Element): Point {
  const offset = offsetOf(element);
  let [right, bottom] = [0, 0];
  if (!offset) return [right, bottom];
  for (const [x, y] of pointsOf(element)) {
    right = Math.max(right, x + offset[0]);
    bottom = Math.max(bottom, y + offset[1]);
  }
  return Number.isFinite(right + bottom) ? [right, bottom] : [0, 0];
}

/** The element's total translation. Undefined if it has another transform, or is inside an element such as <defs>. */
function offsetOf(element: Element): Point | undefined {
  const offset: Point = [0, 0];
  for (let each = element; each.parent; each = each.parent) {
    if (each !== element && !GROUPS.includes(each.tag.local)) return undefined;
    const transform = attributeOf(each, 'transform')?.trim();
    if (!transform) continue;
    if (!/^translate\([^)]*\)$/.test(transform)) return undefined;
    const [x = 0, y = 0] = numbersOf(transform);
    offset[0] += x;
    offset[1] += y;
  }
  return offset;
}

function* pointsOf(element: Element): Generator<Point> {
  const sum = (...names: string[]): number =>
    names.reduce((total, name) => total + (pixelsOf(attributeOf(element, name)) ?? 0), 0);
  const { local } = element.tag;
  if (['rect', 'image', 'use', 'svg', 'foreignObject', 'text'].includes(local))
    yield [sum('x', 'width'), sum('y', 'height')];
  if (local === 'circle' || local === 'ellipse') yield [sum('cx', 'r', 'rx'), sum('cy', 'r', 'ry')];
  if (local === 'line') yield [Math.max(sum('x1'), sum('x2')), Math.max(sum('y1'), sum('y2'))];
  if (local === 'polygon' || local === 'polyline')
    yield* pointsOfPath(`M${attributeOf(element, 'points') ?? ''}`);
  if (local === 'path') yield* pointsOfPath(attributeOf(element, 'd') ?? '');
}

/** The end points of a path's segments. */
function* pointsOfPath(path: string): Generator<Point> {
  let [x, y] = [0, 0];
  let start: Point = [0, 0];
  for (const [, letter = '', operands] of path.matchAll(/([mlthvsqcaz])([^mlthvsqcaz]*)/gi)) {
    const command = letter.toLowerCase();
    if (command === 'z') [x, y] = start;
    const arity = PATH_ARITY[command] ?? Infinity;
    const numbers = numbersOf(operands);
    for (let end = arity; end <= numbers.length; end += arity) {
      const [fromX, fromY] = letter === command ? [x, y] : [0, 0];
      if (command !== 'v') x = fromX + (numbers[end - (command === 'h' ? 1 : 2)] ?? 0);
      if (command !== 'h') y = fromY + (numbers[end - 1] ?? 0);
      if (command === 'm' && end === arity) start = [x, y];
      yield [x, y];
    }
  }
}
