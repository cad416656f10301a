import type { Box, Point } from '../../system/boxes.js';
import type { Image } from '../../system/images.js';
import { premultiply } from '../blend.js';
import { copyLayer } from '../patches.js';
import { changedBoxes } from './changes.js';

/** Keeps the part of a scaler's surface at `origin` the same as the latest of a series of raw images. */
export class SurfaceFeed {
  private last: Image | undefined;

  constructor(
    private readonly surface: Image,
    private readonly origin: Point,
    private readonly hasAlpha: boolean,
  ) {}

  /** Returns the parts of the surface that have changed. */
  update(image: Image): Box[] {
    const { surface, origin } = this;
    const { x, y } = origin;
    const boxes = changedBoxes(this.last, image).map((box) => ({ ...box, x: x + box.x, y: y + box.y }));
    this.last = image;
    for (const box of boxes) {
      copyLayer({ image, x, y }, { image: surface, x: 0, y: 0 }, box);
      for (let row = box.y; this.hasAlpha && row < box.y + box.height; row++) {
        const start = 4 * (row * surface.width + box.x);
        premultiply(surface.data.subarray(start, start + 4 * box.width));
      }
    }
    return boxes;
  }
}
