import sharp from 'sharp';
import { blankPam, openImage, pamPixels, rawImage, type Image } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';
import type { Picture, View } from '../../record/capture.js';
import type { FrameStyle } from '../settings.js';
import { marksOf, type Marks } from './marks.js';
import type { Overlay } from './overlay.js';
import { boxOf, copyLayer, drawPatch, overlapOf, type Layer } from './patches.js';
import { drawCaption } from './text.js';
import { asPhone, drawWindowFrame, type WindowFrame } from './window-frame.js';

export interface Looks {
  /** With `oncePointed`, it appears when a step first moves it. */
  cursor: boolean | 'oncePointed';
  frame: FrameStyle | undefined;
  /** The output's pixels per CSS pixel, unless `outputWidth` says otherwise. Zooming makes the capture finer than this. */
  scale: number;
  outputWidth: number | undefined;
  /** The page may be see-through. */
  alpha: boolean;
  /** With one, the frame is a phone's. */
  device: string | undefined;
}

/** Turns captured pictures into a scene's frames. It redoes only what has changed since the last one. */
export class Compositor {
  private frame: WindowFrame | undefined;
  private page: { source: Image; part: string; image: Image } | undefined;
  private last: { page: Image; key: string; picture: Picture } | undefined;
  private marks: { svg: string; image: Image } | undefined;
  private caption: { text: string; image: Image } | undefined;
  private emptyFrame: Layer | undefined;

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
    const marks = marksOf(this.overlay, hasCursor, { x: part.x, y: part.y, scale }, frame.page);
    const key = JSON.stringify([marks, this.overlay.caption]);
    if (this.last?.page === page && this.last.key === key) return this.last.picture;

    const { x: left, y: top } = frame.page;
    const over = [...(await this.marksLayer(marks, frame.page)), ...(await this.captionLayer(frame.page))];
    const drawn =
      over.length + frame.layers.length === 0
        ? page
        : await this.drawOver({ image: page, x: left, y: top }, over, frame);
    const picture = { image: drawn, view: { x: part.x - left / scale, y: part.y - top / scale, scale } };
    this.last = { page, key, picture };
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
    const isAsCaptured =
      [width, page.width].every((each) => each === source.width) &&
      [height, page.height].every((each) => each === source.height);
    if (isAsCaptured && source.format === 'pam') return source;
    if (this.page?.source !== source || this.page.part !== JSON.stringify(region)) {
      const resized = (await openImage(source))
        .extract(region)
        .resize(page.width, page.height, { fit: 'fill' });
      this.page = { source, part: JSON.stringify(region), image: await rawImage(resized) };
    }
    return this.page.image;
  }

  /** Copies the page into its frame, and draws only the parts that something covers. */
  private async drawOver(page: Layer, over: Layer[], frame: WindowFrame): Promise<Image> {
    const whole = { image: blankPam(frame).image, x: 0, y: 0 };
    if (frame.layers.length > 0) {
      if (!this.emptyFrame) pamPixels(whole.image).fill(0);
      this.emptyFrame ??= await drawPatch(whole, frame.layers, boxOf(whole));
      copyLayer(this.emptyFrame, whole);
    }
    copyLayer(page, whole);
    const covered = this.looks.alpha ? [frame.page] : [...over.map(boxOf), ...frame.corners];
    const patches = covered
      .flatMap((box) => overlapOf(box, frame.page) ?? [])
      .map((box) => drawPatch(page, [...over, ...frame.layers], box));
    for (const patch of await Promise.all(patches)) copyLayer(patch, whole);
    return whole.image;
  }

  private async marksLayer(marks: Marks | undefined, page: Box): Promise<Layer[]> {
    if (!marks) return [];
    if (this.marks?.svg !== marks.svg)
      this.marks = { svg: marks.svg, image: await rawImage(sharp(Buffer.from(marks.svg))) };
    return [{ image: this.marks.image, x: page.x + marks.x, y: page.y + marks.y }];
  }

  private async captionLayer(page: Box): Promise<Layer[]> {
    if (!this.overlay.caption) return [];
    const { text, position } = this.overlay.caption;
    if (this.caption?.text !== text)
      this.caption = { text, image: await rawImage(sharp((await drawCaption(text, page)).png)) };
    const { image } = this.caption;
    const { width, height } = image;
    const gap = Math.round(page.height / 20);
    const top = page.y + (position === 'top' ? gap : page.height - gap - height);
    return [{ image, x: page.x + Math.round((page.width - width) / 2), y: top }];
  }
}
