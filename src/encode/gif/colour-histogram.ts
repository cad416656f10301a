import type { Size } from '../types.js';
import { blue, CLEAR, colourOf, green, red } from './colour.js';
import type { Still } from './replay.js';

/** Beyond this many colours, new ones are rounded, to bound the memory used. */
const MOST_EXACT_COLOURS = 2 ** 16;
/** With more colours than this, no palette can be exact, so only a sample of the rows is counted. */
const SAMPLING_THRESHOLD = 4096;
const SAMPLED_ROW_STEP = 3;
const BLOCK = 4;

export interface FlatColour {
  colour: number;
  weight: number;
  frames: number;
}

/** Counts how much each colour is shown over a whole recording, and which colours fill flat areas. */
export class ColourHistogram {
  readonly weights = new Map<number, number>();
  private readonly flats = new Map<number, FlatColour & { lastStill: number }>();
  private stills = 0;

  constructor(private readonly size: Size) {}

  add(still: Still): void {
    this.stills++;
    this.countRuns(still);
    this.countFlatBlocks(still);
  }

  /** The colours of flat areas, most common first. Omits a gradient's bands: their near colours are as common. */
  flatColours(): FlatColour[] {
    return [...this.flats.values()]
      .filter(({ colour, weight }) => this.flatWeightAround(colour) < 1.5 * weight)
      .sort((one, other) => other.weight - one.weight);
  }

  private countRuns({ pixels, delay }: Still): void {
    const { weights } = this;
    const { width, height } = this.size;
    const step = weights.size > SAMPLING_THRESHOLD && height > SAMPLED_ROW_STEP ? SAMPLED_ROW_STEP : 1;
    for (let y = this.stills % step; y < height; y += step) {
      for (let start = y * width, rowEnd = start + width, end = start; start < rowEnd; start = end) {
        const colour = pixels[start]!;
        while (end < rowEnd && pixels[end] === colour) end++;
        if (colour === CLEAR) continue;
        const key =
          weights.size < MOST_EXACT_COLOURS || weights.has(colour) ? colour : (colour & 0xfcfcfc) | 0x020202;
        weights.set(key, (weights.get(key) ?? 0) + (end - start) * step * delay);
      }
    }
  }

  private countFlatBlocks({ pixels, delay, frames }: Still): void {
    const { width, height } = this.size;
    for (let y = 0; y + BLOCK <= height; y += BLOCK) {
      for (let x = 0; x + BLOCK <= width; x += BLOCK) {
        const colour = pixels[y * width + x]!;
        if (colour === CLEAR || !isFlat(pixels, y * width + x, width)) continue;
        let flat = this.flats.get(colour);
        if (!flat) {
          if (this.flats.size >= MOST_EXACT_COLOURS) this.forgetRareFlats();
          this.flats.set(colour, (flat = { colour, weight: 0, frames: 0, lastStill: 0 }));
        }
        flat.weight += delay;
        if (flat.lastStill !== this.stills) flat.frames += frames;
        flat.lastStill = this.stills;
      }
    }
  }

  private forgetRareFlats(): void {
    const rarestFirst = [...this.flats.values()].sort((one, other) => one.weight - other.weight);
    for (const { colour } of rarestFirst.slice(0, MOST_EXACT_COLOURS / 2)) this.flats.delete(colour);
  }

  /** The total weight of the flat colours within one level of `colour`, including itself. */
  private flatWeightAround(colour: number): number {
    const near = (level: number): number[] =>
      [level - 1, level, level + 1].filter((each) => each >= 0 && each <= 255);
    let sum = 0;
    for (const r of near(red(colour))) {
      for (const g of near(green(colour))) {
        for (const b of near(blue(colour))) sum += this.flats.get(colourOf(r, g, b))?.weight ?? 0;
      }
    }
    return sum;
  }
}

function isFlat(pixels: Int32Array, corner: number, width: number): boolean {
  for (let y = 0; y < BLOCK; y++) {
    for (let x = 0; x < BLOCK; x++) if (pixels[corner + y * width + x] !== pixels[corner]) return false;
  }
  return true;
}
