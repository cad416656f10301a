import type { ColourHistogram } from './colour-histogram.js';
import { blue, colourOf, green, red, squaredDistance } from './colour.js';
import { NearestColour } from './nearest.js';

const REFINEMENTS = 12;
/** The fraction of the palette that flat colours may take. `brief` ones last one frame, and mostly come from fades. */
const FLAT_SHARE = { lasting: 7 / 8, brief: 1 / 2 };
/** An exponent below 1 keeps large areas from taking all the palette from small details. */
const WEIGHT_POWER = 0.75;

interface Samples {
  colours: Int32Array;
  weights: Float64Array;
  /** For each colour, the closest palette entry. */
  entries: Uint8Array;
}

/** Picks at most `size` colours: the flat ones exactly, and the rest by k-means. */
export function choosePalette(histogram: ColourHistogram, size: number): number[] {
  if (histogram.weights.size <= size) return histogram.weights.size > 0 ? [...histogram.weights.keys()] : [0];
  const samples: Samples = {
    colours: Int32Array.from(histogram.weights.keys()),
    weights: Float64Array.from(histogram.weights.values()).map((weight) => weight ** WEIGHT_POWER),
    entries: new Uint8Array(histogram.weights.size),
  };
  const pinned = pinnedColours(histogram, size);
  let palette = spreadOut(samples, pinned, size);
  for (let round = 0; round < REFINEMENTS; round++) {
    palette = [...pinned, ...centresOf(samples, palette).slice(pinned.length)];
  }
  return [...new Set(palette)];
}

function pinnedColours(histogram: ColourHistogram, size: number): number[] {
  const flats = histogram.flatColours();
  const lasting = flats.filter(({ frames }) => frames > 1).slice(0, size * FLAT_SHARE.lasting);
  const brief = flats.filter(({ frames }) => frames === 1);
  const room = Math.max(0, size * FLAT_SHARE.brief - lasting.length);
  return [...lasting, ...brief.slice(0, room)].map(({ colour }) => colour);
}

/** The starting palette for k-means: `pinned`, and then again and again the colour with the largest weighted error. */
function spreadOut({ colours, weights, entries }: Samples, pinned: number[], size: number): number[] {
  const palette: number[] = [];
  const distances = new Int32Array(colours.length).fill(2 ** 30);
  for (let worst = 0; palette.length < size;) {
    const added = pinned[palette.length] ?? colours[worst]!;
    let worstError = 0;
    for (let index = 0; index < colours.length; index++) {
      const distance = squaredDistance(colours[index]!, added);
      if (distance < distances[index]!) {
        distances[index] = distance;
        entries[index] = palette.length;
      }
      const error = distances[index]! * weights[index]!;
      if (error > worstError) {
        worst = index;
        worstError = error;
      }
    }
    palette.push(added);
  }
  return palette;
}

/** For each entry, the mean of the colours that are closest to it. */
function centresOf({ colours, weights, entries }: Samples, palette: number[]): number[] {
  const nearest = new NearestColour(palette);
  const sums = palette.map(() => ({ r: 0, g: 0, b: 0, weight: 0 }));
  colours.forEach((colour, index) => {
    const sum = sums[(entries[index] = nearest.find(colour, entries[index]!))]!;
    const weight = weights[index]!;
    sum.r += weight * red(colour);
    sum.g += weight * green(colour);
    sum.b += weight * blue(colour);
    sum.weight += weight;
  });
  return sums.map(({ r, g, b, weight }, entry) =>
    weight > 0 ? colourOf(r / weight, g / weight, b / weight) : palette[entry]!,
  );
}
