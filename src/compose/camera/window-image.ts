import sharp from 'sharp';
import type { FrameStyle } from '../../options/frame-style.js';
import { overlap, wholeOf, type Box, type Point, type Size } from '../../system/boxes.js';
import { rawImage, type Image } from '../../system/images.js';
import { blendOver, copyOf, premultiply } from '../blend.js';
import type { Surface } from '../scaling/scaler.js';
import { SurfaceFeed } from '../scaling/surface-feed.js';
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
  private readonly page: SurfaceFeed;
  private readonly bar: SurfaceFeed;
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
      (await rawImage(sharp(svgOf(parts, phoneBody(style, shape, scale))))).data.copy(surface.data);
      premultiply(surface.data);
    }
    const drawer = new WindowBar(style, wholeOf(bar), scale, font);
    const empty = bar.height > 0 && sharp(svgOf(bar, drawer.shapes())).composite(await drawer.title());
    const emptyBar = empty ? { drawer, image: await rawImage(empty) } : undefined;
    return new WindowImage(surface, parts, cutPixelsOf(surface, screen, radius), emptyBar, hasAlpha);
  }

  private constructor(
    private readonly surface: Surface,
    parts: WindowParts,
    private readonly cutPixels: CutPixel[],
    private readonly emptyBar: { drawer: WindowBar; image: Image } | undefined,
    hasAlpha: boolean,
  ) {
    this.page = new SurfaceFeed(surface, parts.page, hasAlpha);
    this.bar = new SurfaceFeed(surface, parts.bar, false);
  }

  /** Returns the parts of the surface that have changed. */
  async update(page: Image, address: string | undefined): Promise<Box[]> {
    const { emptyBar } = this;
    const changed = this.page.update(page);
    if (emptyBar && (!this.shownAddress || this.shownAddress.text !== address)) {
      this.shownAddress = { text: address };
      const bar = copyOf(emptyBar.image);
      if (address) blendOver({ image: bar, x: 0, y: 0 }, await emptyBar.drawer.address(address));
      changed.push(...this.bar.update(bar));
    }
    for (const box of changed) this.roundCornersIn(box);
    return changed;
  }

  private roundCornersIn(box: Box): void {
    const { data: pixels, width } = this.surface;
    for (const { x, y, inside, behind } of this.cutPixels) {
      if (!overlap({ x, y, width: 1, height: 1 }, box)) continue;
      const at = 4 * (y * width + x);
      for (const [channel, value] of behind.entries())
        pixels[at + channel] = Math.round(pixels[at + channel]! * inside + value * (1 - inside));
    }
  }
}

function cutPixelsOf({ data: pixels, width }: Surface, screen: Box, radius: number): CutPixel[] {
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
