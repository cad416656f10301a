import type { Point, Box, Size } from '../../system/boxes.js';

/** A magnification, and the point that is in the middle as far as the edges allow. */
export interface Zoom extends Point {
  factor: number;
  /** What has to stay whole. With it, `factor` is only the most. */
  subject?: Box;
}

/** A zoom, or the way from one to another. What it shows depends on the shape of each film. */
export type ZoomMove = Zoom | { from: ZoomMove; to: ZoomMove; share: number };

export const UNZOOMED: Zoom = { x: 0, y: 0, factor: 1 };
/** A subject keeps some of its surroundings. */
const ZOOM_MARGIN = 1.1;

/** The magnification at which `subject` just fits into `room`. */
export function fitting(subject: Size, room: Size): number {
  return Math.min(room.width / subject.width, room.height / subject.height) / ZOOM_MARGIN;
}

/** The part of `whole` that a zoom shows. */
export function partFor({ x, y, factor: most, subject }: Zoom, whole: Box): Box {
  const factor = subject ? Math.max(1, Math.min(most, fitting(subject, whole))) : most;
  const [width, height] = [whole.width / factor, whole.height / factor];
  return {
    x: Math.min(Math.max(x - width / 2, whole.x), whole.x + whole.width - width),
    y: Math.min(Math.max(y - height / 2, whole.y), whole.y + whole.height - height),
    width,
    height,
  };
}

/** What a move shows, given what each of its zooms does. */
export function partAlong(move: ZoomMove, partOf: (zoom: Zoom) => Box): Box {
  if ('factor' in move) return partOf(move);
  const [from, to] = [partAlong(move.from, partOf), partAlong(move.to, partOf)];
  const of = (key: keyof Box): number => from[key] + (to[key] - from[key]) * move.share;
  return { x: of('x'), y: of('y'), width: of('width'), height: of('height') };
}

/** The share that a motion which starts and ends slowly has covered after `done` of `whole`. */
export function eased(done: number, whole = 1): number {
  return (1 - Math.cos((Math.PI * done) / whole)) / 2;
}
