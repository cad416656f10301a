import { wholeOf, type Box, type Point } from '../../system/boxes.js';
import { pamPixels, type Image } from '../../system/images.js';
import { premultiply } from '../blend.js';
import { changedBoxes } from './changes.js';
import type { Surface } from './scaler.js';

/** Keeps the part of a surface at `origin` the same as the latest of a series of raw images. */
export class SurfaceFeed {
  private last: Image | undefined;

  constructor(
    private readonly surface: Surface,
    private readonly origin: Point,
    private readonly hasAlpha: boolean,
  ) {}

  /** Returns the parts of the surface that have changed. */
  update(image: Image): Box[] {
    const { last } = this;
    this.last = image;
    const boxes = image === last ? [] : last ? changedBoxes(last, image) : [wholeOf(image)];
    return boxes.map((box) => this.paste(image, box));
  }

  private paste(image: Image, part: Box): Box {
    const [{ pixels, width }, origin, source] = [this.surface, this.origin, pamPixels(image)];
    const place = { ...part, x: origin.x + part.x, y: origin.y + part.y };
    for (let row = 0; row < part.height; row++) {
      const from = 4 * ((part.y + row) * image.width + part.x);
      const to = 4 * ((place.y + row) * width + place.x);
      source.copy(pixels, to, from, from + 4 * part.width);
      if (this.hasAlpha) premultiply(pixels.subarray(to, to + 4 * part.width));
    }
    return place;
  }
}
