import { shownArea, type Picture, type View } from '../play/capture.js';
import type { Cues } from '../play/cues/overlay.js';
import { partAlong, partFor } from '../play/cues/zoom.js';
import { overlap, type Box } from '../system/boxes.js';
import { blankPam, openImage, pamPixels, rawImage, type Image } from '../system/images.js';
import type { LoadedLooks } from './looks.js';
import { boxOf, copyLayer, drawPatch, type Layer } from './patches.js';
import type { Stage } from './stage.js';
import {
  drawWindowFrame,
  layOutWindow,
  NO_FRAME,
  type WindowFrame,
  type WindowLayout,
} from './window-frame.js';

/** The film is as large as the page and its frame, and a zoom magnifies the page inside the window. */
export class FixedWindow implements Stage {
  readonly marksArea: Box;
  readonly labelsArea: Box;
  readonly belowArea: Box;
  private page: { source: Image; part: string; image: Image } | undefined;
  private shown: { page: Image; address: string | undefined } | undefined;
  private emptyFrame: { address: string | undefined; layer: Layer } | undefined;

  /** Captions need `below` pixels under the window. */
  static async open(looks: LoadedLooks, content: Box, below: number): Promise<FixedWindow> {
    const { scale, ...layout } = FixedWindow.layoutFor(looks, content);
    const [{ page }, style] = [layout, looks.frame ?? (below > 0 ? NO_FRAME : undefined)];
    const bottom = page.y + page.height + Math.round((style?.bezel ?? 0) * scale);
    const height = Math.max(layout.height, bottom + below);
    const frame = await drawWindowFrame(style, { ...layout, height }, scale, looks.font);
    return new FixedWindow(frame, page.width / content.width, height - bottom, looks.alpha);
  }

  /** The layout without room for captions, and its pixels per CSS pixel. */
  static layoutFor(
    { frame, outputWidth, ...looks }: LoadedLooks,
    content: Box,
  ): WindowLayout & { scale: number } {
    const scale = outputWidth ? outputWidth / (content.width + 2 * (frame?.padding ?? 0)) : looks.scale;
    return { ...layOutWindow(frame, content, scale, outputWidth), scale };
  }

  private constructor(
    private readonly frame: WindowFrame,
    readonly scale: number,
    below: number,
    private readonly hasAlpha: boolean,
  ) {
    this.marksArea = this.labelsArea = frame.page;
    this.belowArea = { x: 0, y: frame.height - below, width: frame.width, height: below };
  }

  async show(picture: Picture, { zoom, address }: Cues): ReturnType<Stage['show']> {
    const part = partAlong(zoom, (each) => partFor(each, shownArea(picture)));
    const page = await this.zoomed(picture.image, picture.view, part);
    if (this.shown?.page !== page || this.shown.address !== address) this.shown = { page, address };
    return { view: { x: part.x, y: part.y, scale: this.frame.page.width / part.width }, version: this.shown };
  }

  /** Copies the page into its frame, and draws only the parts that something covers. */
  async draw(over: Layer[]): Promise<Image> {
    const [{ frame }, { page: image, address }] = [this, this.shown!];
    if (over.length + frame.layers.length === 0) return image;
    const page = { image, x: frame.page.x, y: frame.page.y };
    const whole = { image: blankPam(frame).image, x: 0, y: 0 };
    if (frame.layers.length > 0) {
      if (!this.emptyFrame || this.emptyFrame.address !== address) {
        pamPixels(whole.image).fill(0);
        const layers = [...frame.layers, ...(address ? [await frame.addressLayer!(address)] : [])];
        this.emptyFrame = { address, layer: await drawPatch(whole, layers, boxOf(whole)) };
      }
      copyLayer(this.emptyFrame.layer, whole);
    }
    copyLayer(page, whole);
    const covered = this.hasAlpha ? [frame.page] : [...over.map(boxOf), ...frame.corners];
    const patches = covered
      .flatMap((box) => overlap(box, frame.page) ?? [])
      .map((box) => drawPatch(page, [...over, ...frame.layers], box));
    for (const patch of await Promise.all(patches)) copyLayer(patch, whole);
    return whole.image;
  }

  private async zoomed(source: Image, view: View, part: Box): Promise<Image> {
    const { page } = this.frame;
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
}
