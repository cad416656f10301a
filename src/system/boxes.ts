export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

export type Box = Point & Size;

export function wholeOf({ width, height }: Size): Box {
  return { x: 0, y: 0, width, height };
}

export function areaOf({ width, height }: Size): number {
  return width * height;
}

export function grow({ x, y, width, height }: Box, margin: number): Box {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

export function overlap(a: Box, b: Box): Box | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

export function union(a: Box, b: Box): Box {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  const width = Math.max(a.x + a.width, b.x + b.width) - x;
  return { x, y, width, height: Math.max(a.y + a.height, b.y + b.height) - y };
}

/** The parts of `area` that `hole` leaves. */
export function around(hole: Box | undefined, area: Box): Box[] {
  const cut = hole && overlap(hole, area);
  if (!cut) return [area];
  const [right, bottom] = [cut.x + cut.width, cut.y + cut.height];
  return [
    { ...area, height: cut.y - area.y },
    { ...cut, x: area.x, width: cut.x - area.x },
    { ...cut, x: right, width: area.x + area.width - right },
    { ...area, y: bottom, height: area.y + area.height - bottom },
  ].filter((part) => areaOf(part) > 0);
}

/** `box` in coordinates that start at the top left corner of `origin`. */
export function relativeTo(origin: Box, box: Box): Box {
  return { ...box, x: box.x - origin.x, y: box.y - origin.y };
}

export function scaled({ x, y, width, height }: Box, factor: number): Box {
  return { x: x * factor, y: y * factor, width: width * factor, height: height * factor };
}

/** The smallest box around `box` whose edges are multiples of `step`. */
export function snapOutward(box: Box, step: number = 1): Box {
  const [x, y] = [Math.floor(box.x / step) * step, Math.floor(box.y / step) * step];
  const width = Math.ceil((box.x + box.width) / step) * step - x;
  return { x, y, width, height: Math.ceil((box.y + box.height) / step) * step - y };
}

/** The part of `area` that holds `box` and its padding, in whole pixels. */
export function padded(box: Box, padding: number, area: Box): Box | undefined {
  // Layout gives an edge such as 100.01 for 100, which must not add a pixel.
  return overlap(snapOutward(grow(box, padding - 0.02)), area);
}

/** Merges `boxes` into at most `most` boxes that do not overlap. */
export function coalesce(boxes: Box[], most: number): Box[] {
  const merged: Box[] = [];
  for (let box of boxes) {
    for (;;) {
      let index = merged.findIndex((other) => overlap(other, box));
      if (index < 0 && merged.length < most) break;
      if (index < 0) index = cheapestToJoin(merged, box);
      box = union(box, merged.splice(index, 1)[0]!);
    }
    merged.push(box);
  }
  return merged;
}

function cheapestToJoin(candidates: Box[], box: Box): number {
  const costs = candidates.map((other) => areaOf(union(other, box)) - areaOf(other));
  return costs.indexOf(Math.min(...costs));
}
