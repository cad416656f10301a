import { shownArea, type Picture, type View } from '../play/capture.js';
import type { Cues } from '../play/cues/overlay.js';
import { partAlong, partFor } from '../play/cues/zoom.js';
import { around, coalesce, overlap, wholeOf, type Box } from '../system/boxes.js';
import { blankPam, type Image } from '../system/images.js';
import { asRaw, blendOver, copyOf } from './blend.js';
import type { LoadedLooks } from './looks.js';
import { quickMagnifier, sharpMagnifier, type Magnifier } from './magnifiers.js';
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
  private readonly hasAlpha: boolean;
  /** sharp is several times slower. It blends transparent pages, and version 1 of baselines has its rounding. */
  private readonly usesSharp: boolean;
  private magnify: Magnifier | undefined;
  private shown: { page: Image; address: string | undefined } | undefined;
  private emptyFrame: { address: string | undefined; layer: Layer; corners: Layer[] } | undefined;

  /** Captions need `below` pixels under the window. */
  static async open(looks: LoadedLooks, content: Box, below: number): Promise<FixedWindow> {
    const { scale, ...layout } = FixedWindow.layoutFor(looks, content);
    const [{ page }, style] = [layout, looks.frame ?? (below > 0 ? NO_FRAME : undefined)];
    const bottom = page.y + page.height + Math.round((style?.bezel ?? 0) * scale);
    const height = Math.max(layout.height, bottom + below);
    const frame = await drawWindowFrame(style, { ...layout, height }, scale, looks.font);
    return new FixedWindow(frame, page.width / content.width, height - bottom, looks);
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
    { alpha, matchesOldBaselines = false }: LoadedLooks,
  ) {
    this.hasAlpha = alpha;
    this.usesSharp = alpha || matchesOldBaselines;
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
    if (over.length + frame.layers.length === 0)
      return this.magnify && !this.usesSharp ? copyOf(image) : image;
    const page = { image, x: frame.page.x, y: frame.page.y };
    const whole = { image: blankPam(frame).image, x: 0, y: 0 };
    const empty = frame.layers.length > 0 ? await this.emptyFrameFor(address) : undefined;
    if (empty) for (const part of around(frame.page, boxOf(whole))) copyLayer(empty.layer, whole, part);
    copyLayer(page, whole);
    if (this.usesSharp) {
      const covered = this.hasAlpha ? [frame.page] : [...over.map(boxOf), ...frame.corners];
      const patches = covered
        .flatMap((box) => overlap(box, frame.page) ?? [])
        .map((box) => drawPatch(page, [...over, ...frame.layers], box));
      for (const patch of await Promise.all(patches)) copyLayer(patch, whole);
    } else
      for (const layer of [...over, ...(empty?.corners ?? [])]) blendOver(whole.image, layer, 1, frame.page);
    return whole.image;
  }

  /** The frame without a page, and the parts of it that cover the page's corners. */
  private async emptyFrameFor(address: string | undefined): Promise<{ layer: Layer; corners: Layer[] }> {
    if (this.emptyFrame && this.emptyFrame.address === address) return this.emptyFrame;
    const { frame } = this;
    const { image, pixels } = blankPam(frame);
    pixels.fill(0);
    const layers = [...frame.layers, ...(address ? [await frame.addressLayer!(address)] : [])];
    const layer = await drawPatch({ image, x: 0, y: 0 }, layers, wholeOf(frame));
    const shape = frame.layers.find(({ blend }) => blend === 'dest-in')!;
    const corners = await Promise.all(
      coalesce(frame.corners, 2).map((box) => drawPatch(layer, [{ ...shape, blend: 'dest-out' }], box)),
    );
    this.emptyFrame = { address, layer, corners };
    return this.emptyFrame;
  }

  private zoomed(source: Image, view: View, part: Box): Promise<Image> {
    const { page } = this.frame;
    const [width, height] = [Math.round(part.width * view.scale), Math.round(part.height * view.scale)];
    const x = Math.min(Math.round((part.x - view.x) * view.scale), source.width - width);
    const y = Math.min(Math.round((part.y - view.y) * view.scale), source.height - height);
    const isAsCaptured =
      [width, page.width].every((each) => each === source.width) &&
      [height, page.height].every((each) => each === source.height);
    if (isAsCaptured) return asRaw(source);
    this.magnify ??= this.usesSharp ? sharpMagnifier(page) : quickMagnifier(source, page);
    return this.magnify(source, { x, y, width, height });
  }
}
