import sharp from 'sharp';
import { areaOf, type Box, type Size } from '../system/boxes.js';
import { rawImage, type Image } from '../system/images.js';
import type { LoadedLooks } from './looks.js';
import type { Layer } from './patches.js';
import { drawCaption, type PlateStyle } from './plates.js';

/** The space above and below a caption, as a share of its text's size. */
const GAP = 0.55;
/** Stands for captions that are not known beforehand. */
const TWO_LINES = 'M\nM';

/** The size of labels on a canvas, in its pixels. It is the same for a wide and a tall film. */
export function usualSizeOn(canvas: Size): number {
  return Math.max(12, Math.sqrt(areaOf(canvas)) / 38);
}

/** Captions that stand under the window, in a space that is high enough for all of them, and never move. */
export class CaptionsBelow {
  private last: { text: string; image: Image } | undefined;

  /** `scale` is the film's pixels per CSS pixel. Undefined if no caption stands below. */
  static async open(looks: LoadedLooks, film: Size, scale: number): Promise<CaptionsBelow | undefined> {
    const texts = new Set(looks.captionsBelow.map((text) => text ?? TWO_LINES));
    if (texts.size === 0) return undefined;
    const size = looks.theme.caption?.size ? looks.theme.caption.size * scale : usualSizeOn(film);
    const picture = { width: film.width * 1.08, height: film.height * 0.4 };
    const style = { ...looks.theme.caption, size, scale: 1, font: looks.font, picture, hasRim: true };
    let tallest = 0;
    for (const text of texts) tallest = Math.max(tallest, (await plateOf(text, style)).height);
    return new CaptionsBelow(
      style,
      tallest,
      Math.min(tallest + 2 * Math.round(size * GAP), Math.floor(film.height / 2)),
    );
  }

  private constructor(
    private readonly style: PlateStyle,
    private readonly tallest: number,
    /** The space that they need. */
    readonly height: number,
  ) {}

  async layer(text: string, area: Box): Promise<Layer> {
    if (this.last?.text !== text) {
      let image = await plateOf(text, this.style);
      for (let size = this.style.size! * 0.9; image.height > this.tallest && size > 6; size *= 0.9)
        image = await plateOf(text, { ...this.style, size });
      this.last = { text, image };
    }
    const { image } = this.last;
    const [x, y] = [area.x + (area.width - image.width) / 2, area.y + (area.height - image.height) / 2];
    return { image, x: Math.round(x), y: Math.round(y) };
  }
}

async function plateOf(text: string, style: PlateStyle): Promise<Image> {
  return rawImage(sharp(await drawCaption(text, style)));
}
