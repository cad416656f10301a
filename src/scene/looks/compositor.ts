import sharp from 'sharp';
import { blankPam, openImage, rawImage, type Image } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';
import type { Picture, View } from '../../record/capture.js';
import type { FrameStyle } from '../settings.js';
import { blendLayer, copyLayer, type Layer } from './blend.js';
import { marksOf, type Mark } from './marks.js';
import type { Overlay } from './overlay.js';
import { drawCaption } from './text.js';
import { asPhone, drawWindowFrame, fitIntoWindow, type WindowFrame } from './window-frame.js';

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
  private last: { inputs: object[]; picture: Picture } | undefined;
  private marks = new Map<string, Layer>();
  private caption: { key: string; layer: Layer } | undefined;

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
    const layers = [...(await this.markLayers(marks)), ...(await this.captionLayer(frame.page))];
    const inputs = [page, ...layers];
    if (
      this.last?.inputs.length === inputs.length &&
      inputs.every((each, index) => each === this.last!.inputs[index])
    )
      return this.last.picture;

    const { x: left, y: top } = frame.page;
    let drawn = page;
    if (layers.length > 0 || frame.around) {
      drawn = blankPam(frame).image;
      frame.around?.picture.data.copy(drawn.data);
      copyLayer(drawn, { image: page, x: left, y: top });
      for (const layer of layers) blendLayer(drawn, frame.page, layer);
      fitIntoWindow(drawn, frame, this.looks.alpha);
    }
    const picture = { image: drawn, view: { x: part.x - left / scale, y: part.y - top / scale, scale } };
    this.last = { inputs, picture };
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

  private async markLayers(marks: Mark[]): Promise<Layer[]> {
    const entries = marks.map(async ({ svg, x, y }) => {
      const layer = this.marks.get(svg) ?? { image: await rawImage(sharp(Buffer.from(svg))), x, y };
      return [svg, layer] as const;
    });
    this.marks = new Map(await Promise.all(entries));
    return [...this.marks.values()];
  }

  private async captionLayer(page: Box): Promise<Layer[]> {
    if (!this.overlay.caption) return [];
    const { text, position } = this.overlay.caption;
    if (this.caption?.key === position + text) return [this.caption.layer];
    const { png, width, height } = await drawCaption(text, page);
    const gap = Math.round(page.height / 20);
    const [x, y] = [
      Math.round((page.width - width) / 2),
      position === 'top' ? gap : page.height - gap - height,
    ];
    this.caption = { key: position + text, layer: { image: await rawImage(sharp(png)), x, y } };
    return [this.caption.layer];
  }
}
