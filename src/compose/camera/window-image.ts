import sharp from 'sharp';
import type { FrameStyle } from '../../options/frame-style.js';
import { overlap, wholeOf, type Box, type Point, type Size } from '../../system/boxes.js';
import { pamPixels, rawImage, type Image } from '../../system/images.js';
import { blendOver, copyOf, premultiply } from '../blend.js';
import { changedBoxes } from '../scaling/changes.js';
import type { Surface } from '../scaling/scaler.js';
import { svgOf, type DrawText } from '../text/sprite.js';
import { barHeight, WindowBar } from '../window-bar.js';
import { phoneBody } from '../window-frame.js';
import type { CanvasLayout } from './layout.js';

/** Where the page and the bar are in the window's image, which is as fine as the page's pictures. */
export interface WindowParts extends Size {
  page: Box;
  bar: Box;
  /** The page and the bar together. */
  screen: Box;
  scale: number;
}

/** A window that is only the page has hard edges. Any other has a clear border, by which its edges are smoothed. */
export function windowPartsFor(
  picture: Size,
  { page, content }: CanvasLayout,
  style: FrameStyle,
): WindowParts {
  const scale = picture.width / content.width;
  const border = style.padding > 0 || style.radius > 0 ? Math.ceil((style.bezel ?? 0) * scale) + 1 : 0;
  // The bar's edge falls on a whole pixel of the film.
  const barInFilm = Math.round((barHeight(style) * page.height) / content.height);
  const bar = {
    x: border,
    y: border,
    width: picture.width,
    height: Math.round((barInFilm * picture.height) / page.height),
  };
  const screen = { ...bar, height: bar.height + picture.height };
  return {
    ...{ width: screen.width + 2 * border, height: screen.height + 2 * border, bar, screen, scale },
    page: { ...bar, y: border + bar.height, height: picture.height },
  };
}

/** A pixel that a rounded corner cuts: where it is, how much of it is inside, and what lies behind it. */
type CutPixel = Point & { inside: number; behind: Buffer };

/** Keeps a surface up to date with the window: the page, its bar and its rounded corners. */
export class WindowImage {
  private page: Image | undefined;
  private shownAddress: { text: string | undefined } | undefined;

  static async open(
    surface: Surface,
    parts: WindowParts,
    style: FrameStyle,
    hasAlpha: boolean,
    font: DrawText,
  ): Promise<WindowImage> {
    const { screen, bar, scale } = parts;
    const radius = Math.min(style.radius * scale, screen.width / 2, screen.height / 2);
    if (style.bezel) {
      const shape = `x="${screen.x}" y="${screen.y}" width="${screen.width}" height="${screen.height}" rx="${radius}"`;
      pamPixels(await rawImage(sharp(svgOf(parts, phoneBody(style, shape, scale))))).copy(surface.pixels);
      premultiply(surface.pixels);
    }
    const drawer = new WindowBar(style, wholeOf(bar), scale, font);
    const empty = bar.height > 0 && sharp(svgOf(bar, drawer.shapes())).composite(await drawer.title());
    const emptyBar = empty ? { drawer, image: await rawImage(empty) } : undefined;
    return new WindowImage(surface, parts, cutPixelsOf(surface, screen, radius), emptyBar, hasAlpha);
  }

  private constructor(
    private readonly surface: Surface,
    private readonly parts: WindowParts,
    private readonly cutPixels: CutPixel[],
    private readonly emptyBar: { drawer: WindowBar; image: Image } | undefined,
    private readonly hasAlpha: boolean,
  ) {}

  /** Returns the parts of the surface that have changed. */
  async update(page: Image, address: string | undefined): Promise<Box[]> {
    const { parts, emptyBar } = this;
    const boxes = page === this.page ? [] : this.page ? changedBoxes(this.page, page) : [wholeOf(page)];
    const changed = boxes.map((box) => this.paste(page, box, parts.page));
    this.page = page;
    if (!emptyBar || (this.shownAddress && this.shownAddress.text === address)) return changed;
    this.shownAddress = { text: address };
    const bar = copyOf(emptyBar.image);
    if (address) blendOver(bar, await emptyBar.drawer.address(address));
    return [...changed, this.paste(bar, wholeOf(bar), parts.bar)];
  }

  private paste(image: Image, part: Box, origin: Point): Box {
    const [{ pixels, width }, source] = [this.surface, pamPixels(image)];
    const place = { ...part, x: origin.x + part.x, y: origin.y + part.y };
    for (let row = 0; row < part.height; row++) {
      const [from, to] = [
        4 * ((part.y + row) * image.width + part.x),
        4 * ((place.y + row) * width + place.x),
      ];
      source.copy(pixels, to, from, from + 4 * part.width);
      if (this.hasAlpha) premultiply(pixels.subarray(to, to + 4 * part.width));
    }
    for (const { x, y, inside, behind } of this.cutPixels) {
      if (!overlap({ x, y, width: 1, height: 1 }, place)) continue;
      const at = 4 * (y * width + x);
      for (const [channel, value] of behind.entries())
        pixels[at + channel] = Math.round(pixels[at + channel]! * inside + value * (1 - inside));
    }
    return place;
  }
}

function cutPixelsOf({ pixels, width }: Surface, screen: Box, radius: number): CutPixel[] {
  const cut: CutPixel[] = [];
  for (let down = 0; down < radius - 0.5; down++)
    for (let across = 0; across < radius - 0.5; across++) {
      const inside = Math.max(0, radius + 0.5 - Math.hypot(radius - across - 0.5, radius - down - 0.5));
      if (inside >= 1) break;
      for (const y of [screen.y + down, screen.y + screen.height - 1 - down])
        for (const x of [screen.x + across, screen.x + screen.width - 1 - across]) {
          const at = 4 * (y * width + x);
          cut.push({ x, y, inside, behind: Buffer.from(pixels.subarray(at, at + 4)) });
        }
    }
  return cut;
}
