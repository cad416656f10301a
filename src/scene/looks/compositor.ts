import type { OverlayOptions } from 'sharp';
import type { Image } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';
import { openImage, rawImage } from '../../record/pictures.js';
import type { Picture, View } from '../../record/capture.js';
import type { FrameStyle } from '../settings.js';
import { marksSvg } from './marks.js';
import type { Overlay } from './overlay.js';
import { drawCaption, type Sprite } from './text.js';
import { asPhone, drawWindowFrame, type WindowFrame } from './window-frame.js';

export interface Looks {
  /** With `oncePointed`, it appears when a step first moves it. */
  cursor: boolean | 'oncePointed';
  frame: FrameStyle | undefined;
  /** The output's pixels per CSS pixel, unless `outputWidth` says otherwise. Zooming makes the capture finer than this. */
  scale: number;
  outputWidth: number | undefined;
  /** With one, the frame is a phone's. */
  device: string | undefined;
}

/** Turns captured pictures into a scene's frames. It redoes only what has changed since the last one. */
export class Compositor {
  private frame: WindowFrame | undefined;
  private page: { source: Image; part: string; image: Image } | undefined;
  private last: { page: Image; marks: string; picture: Picture } | undefined;
  private caption: { text: string; sprite: Sprite } | undefined;

  constructor(
    private readonly looks: Looks,
    private readonly overlay: Overlay,
  ) {}

  async draw({ image, view }: Picture): Promise<Picture> {
    const whole = {
      x: view.x,
      y: view.y,
      width: image.width / view.scale,
      height: image.height / view.scale,
    };
    const frame = (this.frame ??= await this.layOut(whole));
    const part = this.overlay.visiblePart(whole);
    const page = await this.zoomed(image, view, part, frame);
    const scale = frame.page.width / part.width;
    const hasCursor = this.looks.cursor === 'oncePointed' ? this.overlay.hasPointed : this.looks.cursor;
    const svg = marksSvg(this.overlay, hasCursor, { x: part.x, y: part.y, scale }, frame.page);
    const marks = JSON.stringify([svg, this.overlay.caption]);
    if (this.last?.page === page && this.last.marks === marks) return this.last.picture;

    const { x: left, y: top, width, height } = frame.page;
    const layers = [
      ...(svg ? [{ input: Buffer.from(svg), left, top }] : []),
      ...(await this.captionLayer(frame.page)),
      ...frame.layers,
    ];
    const margins = {
      left,
      top,
      right: frame.width - left - width,
      bottom: frame.height - top - height,
      background: '#0000',
    };
    const drawn =
      layers.length === 0 ? page : await rawImage((await openImage(page)).extend(margins).composite(layers));
    const picture = { image: drawn, view: { x: part.x - left / scale, y: part.y - top / scale, scale } };
    this.last = { page, marks, picture };
    return picture;
  }

  private layOut(content: Box): Promise<WindowFrame> {
    const { scale, outputWidth, device } = this.looks;
    const frame = this.looks.frame && device ? asPhone(this.looks.frame) : this.looks.frame;
    const fitted = outputWidth && outputWidth / (content.width + 2 * (frame?.padding ?? 0));
    return drawWindowFrame(frame, content, fitted ?? scale, outputWidth);
  }

  private async zoomed(source: Image, view: View, part: Box, { page }: WindowFrame): Promise<Image> {
    const [width, height] = [Math.round(part.width * view.scale), Math.round(part.height * view.scale)];
    const left = Math.min(Math.round((part.x - view.x) * view.scale), source.width - width);
    const top = Math.min(Math.round((part.y - view.y) * view.scale), source.height - height);
    const region = { left, top, width, height };
    if (this.page?.source !== source || this.page.part !== JSON.stringify(region)) {
      const resized = (await openImage(source))
        .extract(region)
        .resize(page.width, page.height, { fit: 'fill' });
      this.page = { source, part: JSON.stringify(region), image: await rawImage(resized) };
    }
    return this.page.image;
  }

  private async captionLayer(page: Box): Promise<OverlayOptions[]> {
    if (!this.overlay.caption) return [];
    const { text, position } = this.overlay.caption;
    if (this.caption?.text !== text) this.caption = { text, sprite: await drawCaption(text, page) };
    const { png, width, height } = this.caption.sprite;
    const gap = Math.round(page.height / 20);
    const top = page.y + (position === 'top' ? gap : page.height - gap - height);
    return [{ input: png, left: page.x + Math.round((page.width - width) / 2), top }];
  }
}
