import type { Rate } from '../../system/rate.js';
import type { Size } from '../types.js';
import { gifRate } from './timeline.js';

export interface Quality {
  colours: number;
  dithers: boolean;
  /** A pixel keeps its previous colour if that is at most this many levels worse, and no entry matches exactly. */
  tolerance: number;
  /** One frame in this many is kept. */
  step: number;
  size: Size;
}

const SHRINK = 0.9;
const SMALLEST_SCALE = 0.1;

export function bestQuality({ width, height }: Size): Quality {
  // One of the 256 entries is kept for transparency.
  return { colours: 255, dithers: true, tolerance: 0, step: 1, size: { width, height } };
}

/** The qualities that `--max-size` may try, from best to worst. */
export function lowerQualities(picture: Size, rate: Rate): Quality[] {
  const stepFor = (fps: number): number => Math.max(1, Math.floor(gifRate(rate, 1) / fps + 0.01));
  const sizes: Array<Partial<Quality>> = [];
  for (let scale = SHRINK; scale >= SMALLEST_SCALE; scale *= SHRINK) {
    const side = (length: number): number => Math.max(1, Math.round(length * scale));
    sizes.push({ size: { width: side(picture.width), height: side(picture.height) } });
  }
  const changes: Array<Partial<Quality>> = [
    { tolerance: 2 },
    { dithers: false, tolerance: 0 },
    { tolerance: 2 },
    { tolerance: 4 },
    { colours: 127, step: stepFor(24) },
    // At the same size, fewer colours look cleaner than lossy LZW, which streaks flat areas.
    { colours: 95, tolerance: 6 },
    { colours: 63 },
    { colours: 47, tolerance: 8 },
    { step: stepFor(15) },
    { step: stepFor(10) },
    ...sizes.slice(0, 6),
    { colours: 31, tolerance: 12 },
    ...sizes.slice(6),
    { colours: 15, step: stepFor(5) },
  ];
  let quality = bestQuality(picture);
  return changes.map((change) => (quality = { ...quality, ...change }));
}

export function describeLosses(quality: Quality, picture: Size, rate: Rate): string {
  const { colours, dithers, tolerance, step, size } = quality;
  const fps = (each: number): number => Number(gifRate(rate, each).toFixed(2));
  return [
    size.width !== picture.width &&
      `${size.width}x${size.height} instead of ${picture.width}x${picture.height}`,
    step > 1 && `${fps(step)} fps instead of ${fps(1)}`,
    colours < bestQuality(picture).colours && `at most ${colours} colours`,
    !dithers && 'no dithering',
    tolerance > 0 && `changes of up to ${tolerance} levels left out`,
  ]
    .filter(Boolean)
    .join(', ');
}
