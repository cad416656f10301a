import { overlap, type Point, type Box, type Size } from '../system/boxes.js';

/** A position within the available area, from 0 at the left or top to 1. */
export type Spot = Point;

/** What a label must not cover. Covering one with a higher `cost` is worse. */
export interface Obstacle extends Box {
  cost: number;
}

export function homeSpot(side: 'top' | 'bottom'): Spot {
  return { x: 0.5, y: side === 'top' ? 0 : 1 };
}

export function boxAt(spot: Spot, { width, height }: Size, room: Box): Box {
  const along = (share: number, spare: number): number => Math.round(spare < 0 ? spare / 2 : share * spare);
  return {
    x: room.x + along(spot.x, room.width - width),
    y: room.y + along(spot.y, room.height - height),
    width,
    height,
  };
}

/**
 * Keeps `current` unless it covers an obstacle and another spot covers less. Spots on the side of `home` are preferred,
 * and so are spots off the pointer's `path`, so that the label need not move again at once.
 */
export function chooseSpot(
  current: Spot,
  home: Spot,
  size: Size,
  room: Box,
  obstacles: Obstacle[],
  path: Box[],
): Spot {
  const costOf = (spot: Spot): number =>
    obstacles.reduce((sum, each) => sum + (overlap(each, boxAt(spot, size, room)) ? each.cost : 0), 0);
  const isOnPath = (spot: Spot): number =>
    Number(path.some((each) => overlap(each, boxAt(spot, size, room))));
  if (costOf(current) === 0) return current;
  const [near, far] = [home.y, 1 - home.y];
  const spots = [
    ...[near, far].map((y) => ({ x: 0.5, y })),
    ...[near, far].flatMap((y) => [0, 1].map((x) => ({ x, y }))),
    ...[0.5, 0, 1].flatMap((x) => [0.5, 0.25, 0.75].map((y) => ({ x, y }))),
  ];
  const [best] = spots.toSorted((a, b) => costOf(a) - costOf(b) || isOnPath(a) - isOnPath(b));
  return costOf(best!) < costOf(current) ? best! : current;
}
