import { squaredDistance } from './colour.js';

/** Finds the closest colour of a palette, quickly when given a good guess. */
export class NearestColour {
  /** For each palette entry, all entries sorted by their distance from it. */
  readonly neighbours: Uint8Array[];

  constructor(private readonly palette: number[]) {
    this.neighbours = palette.map((colour) => {
      const distances = palette.map((other) => squaredDistance(colour, other));
      return Uint8Array.from(palette.keys()).sort((one, other) => distances[one]! - distances[other]!);
    });
  }

  find(colour: number, guess: number): number {
    const { palette } = this;
    const origin = palette[guess]!;
    let best = guess;
    let least = squaredDistance(colour, origin);
    // Triangle inequality: an entry over twice as far from the guess as the colour is cannot beat the guess.
    const reach = 4 * least;
    for (const candidate of this.neighbours[guess]!) {
      if (squaredDistance(origin, palette[candidate]!) >= reach) break;
      const distance = squaredDistance(colour, palette[candidate]!);
      if (distance < least) {
        best = candidate;
        least = distance;
      }
    }
    return best;
  }
}
