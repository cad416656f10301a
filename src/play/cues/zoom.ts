import type { Point, Box } from '../../system/boxes.js';

/** A magnification, and the point that is in the middle as far as the edges allow. */
export interface Zoom extends Point {
  factor: number;
}

export const UNZOOMED: Zoom = { x: 0, y: 0, factor: 1 };

/** The part of `whole` that a zoom shows. */
export function partFor({ x, y, factor }: Zoom, whole: Box): Box {
  const [width, height] = [whole.width / factor, whole.height / factor];
  return {
    x: Math.min(Math.max(x - width / 2, whole.x), whole.x + whole.width - width),
    y: Math.min(Math.max(y - height / 2, whole.y), whole.y + whole.height - height),
    width,
    height,
  };
}

export function between(from: Box, to: Box, share: number): Box {
  const of = (key: keyof Box): number => from[key] + (to[key] - from[key]) * share;
  return { x: of('x'), y: of('y'), width: of('width'), height: of('height') };
}

/** The share that a motion which starts and ends slowly has covered after `done` of `whole`. */
export function eased(done: number, whole = 1): number {
  return (1 - Math.cos((Math.PI * done) / whole)) / 2;
}
