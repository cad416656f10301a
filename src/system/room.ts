import { availableParallelism, freemem } from 'node:os';
import type { Size } from './boxes.js';

const MEMORY_PER_BROWSER = { fixed: 700e6, perPixel: 250 };

export interface Room {
  cores: number;
  /** In bytes. */
  freeMemory: number;
  /** On a Grid, the browsers that it can start now. */
  freeSlots?: number;
}

export function roomHere(): Room {
  return {
    cores: availableParallelism(),
    freeMemory: Math.min(freemem(), process.constrainedMemory() || Infinity),
  };
}

/** The bytes that a browser and its share of ffmpeg need for a viewport that is drawn at this scale. */
export function memoryFor({ width, height }: Size, scale: number): number {
  return MEMORY_PER_BROWSER.fixed + MEMORY_PER_BROWSER.perPixel * width * height * scale ** 2;
}
