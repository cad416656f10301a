import { CLEAR, squaredDistance } from './colour.js';
import { NearestColour } from './nearest.js';
import type { Quality } from './qualities.js';

const CACHE_BITS = 21;
const PARTNERS_TRIED = 16;
/** The weight of a dither's visible grain, relative to the colour error that dithering removes. */
const GRAIN_COST = 0.1;
/** A squared distance of one level in each channel. So small an error shows no banding, and is not dithered. */
const INVISIBLE_MISS = 3;
/** A 2×2 Bayer matrix. It depends only on a pixel's position, so a colour that stays in place never flickers. */
const THRESHOLDS = Uint8Array.of(0, 2, 3, 1);

/** Maps the pixels of successive frames to palette indices. The index `palette.length` means transparent. */
export class Quantiser {
  private readonly nearest: NearestColour;
  private readonly cachedColours = new Int32Array(2 ** CACHE_BITS).fill(CLEAR);
  private readonly cachedBlends = new Int32Array(2 ** CACHE_BITS);
  private readonly previous: Int32Array;
  private readonly entries: Uint8Array;
  private guess = 0;

  constructor(
    private readonly palette: number[],
    private readonly quality: Quality,
  ) {
    const { width, height } = quality.size;
    this.nearest = new NearestColour(palette);
    this.previous = new Int32Array(width * height).fill(CLEAR);
    this.entries = new Uint8Array(width * height).fill(palette.length);
  }

  /** The result is valid until the next call. A pixel that has not changed keeps its entry. */
  next(pixels: Int32Array): Uint8Array {
    const { previous, entries } = this;
    const { width } = this.quality.size;
    for (let y = 0, index = 0; index < pixels.length; y++) {
      for (let x = 0; x < width; x++, index++) {
        const colour = pixels[index]!;
        if (colour === previous[index]) continue;
        previous[index] = colour;
        entries[index] = this.entryFor(colour, entries[index]!, THRESHOLDS[(y & 1) * 2 + (x & 1)]!);
      }
    }
    return entries;
  }

  private entryFor(colour: number, shown: number, threshold: number): number {
    const { palette } = this;
    if (colour === CLEAR) return palette.length;
    const slot = Math.imul(colour, 0x9e3779b1) >>> (32 - CACHE_BITS);
    if (this.cachedColours[slot] !== colour) {
      this.cachedColours[slot] = colour;
      this.cachedBlends[slot] = this.blendFor(colour);
    }
    const blend = this.cachedBlends[slot]!;
    const entry = threshold < blend >> 16 ? (blend >> 8) & 255 : blend & 255;
    const { tolerance } = this.quality;
    if (tolerance === 0 || shown === palette.length || palette[entry] === colour) return entry;
    const loss = squaredDistance(colour, palette[shown]!) - squaredDistance(colour, palette[entry]!);
    return loss <= 3 * tolerance * tolerance ? shown : entry;
  }

  /** Packs three bytes, lowest first: the closest entry, another to dither with, and that one's share in quarters. */
  private blendFor(colour: number): number {
    const { palette } = this;
    const closest = (this.guess = this.nearest.find(colour, this.guess));
    const miss = squaredDistance(colour, palette[closest]!);
    if (!this.quality.dithers || miss <= INVISIBLE_MISS) return closest;
    const neighbours = this.nearest.neighbours[closest]!;
    let blend = closest;
    let leastError = miss;
    for (let rank = 1; rank <= PARTNERS_TRIED && rank < neighbours.length; rank++) {
      const partner = neighbours[rank]!;
      const gap = squaredDistance(palette[closest]!, palette[partner]!);
      const along = (miss + gap - squaredDistance(colour, palette[partner]!)) / 2;
      const quarters = Math.round((4 * along) / gap);
      const share = quarters / 4;
      const error = miss - 2 * share * along + share * gap * (share + GRAIN_COST * (1 - share));
      if (quarters > 0 && error < leastError) {
        blend = closest | (partner << 8) | (quarters << 16);
        leastError = error;
      }
    }
    return blend;
  }
}
