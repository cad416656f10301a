import { shownArea, type Picture, type View } from '../play/capture.js';
import type { Cues } from '../play/cues/overlay.js';
import { partAlong, partFor } from '../play/cues/zoom.js';
import { around, coalesce, overlap, wholeOf, type Box, type Size } from '../system/boxes.js';
import { blankImage, type Image } from '../system/images.js';
import { blendOver } from './blend.js';
import type { LoadedLooks } from './looks.js';
import { magnifierFor, type Magnifier } from './magnifiers.js';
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
  readonly size: Size;
  readonly marksArea: Box;
  readonly labelsArea: Box;
  readonly belowArea: Box;
  private readonly hasAlpha: boolean;
  /** sharp is several times slower. It blends transparent pages, and version 1 of baselines has its rounding. */
  private readonly usesSharp: boolean;
  private readonly magnify: Magnifier;
  /** The part of the page's image that the window shows. */
  private region: Box | undefined;
  private shown: { page: Layer; address: string | undefined } | undefined;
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
    this.magnify = magnifierFor(frame.page, this.usesSharp);
    this.size = frame;
    this.marksArea = this.labelsArea = frame.page;
    this.belowArea = { x: 0, y: frame.height - below, width: frame.width, height: below };
  }

  follow(picture: Picture, { zoom }: Cues): View {
    const { image: source, view } = picture;
    const part = partAlong(zoom, (each) => partFor(each, shownArea(picture)));
    const [width, height] = [Math.round(part.width * view.scale), Math.round(part.height * view.scale)];
    const x = Math.min(Math.round((part.x - view.x) * view.scale), source.width - width);
    const y = Math.min(Math.round((part.y - view.y) * view.scale), source.height - height);
    this.region = { x, y, width, height };
    return { x: part.x, y: part.y, scale: this.frame.page.width / part.width };
  }

  async update(source: Image, address: string | undefined): Promise<Box[]> {
    const { image, changed } = await this.magnify(source, this.region!);
    const [{ x, y }, before] = [this.frame.page, this.shown];
    this.shown = { page: { image, x, y }, address };
    if (before?.address !== address) return [wholeOf(this.size)];
    return changed.map((box) => ({ ...box, x: x + box.x, y: y + box.y }));
  }

  async painter(over: Layer[]): ReturnType<Stage['painter']> {
    const [{ frame, usesSharp }, { page, address }] = [this, this.shown!];
    const empty = frame.layers.length > 0 ? await this.emptyFrameFor(address) : undefined;
    const isCovered = usesSharp && over.length + frame.layers.length > 0;
    const covered = !isCovered ? [] : this.hasAlpha ? [frame.page] : [...over.map(boxOf), ...frame.corners];
    const patches = await Promise.all(
      covered
        .flatMap((box) => overlap(box, frame.page) ?? [])
        .map((box) => drawPatch(page, [...over, ...frame.layers], box)),
    );
    const blended = usesSharp ? [] : [...over, ...(empty?.corners ?? [])];
    return (part) => {
      if (empty) for (const box of around(frame.page, boxOf(part))) copyLayer(empty.layer, part, box);
      for (const layer of [page, ...patches]) copyLayer(layer, part);
      for (const layer of blended) blendOver(part, layer, 1, frame.page);
    };
  }

  /** The frame without a page, and the parts of it that cover the page's corners. */
  private async emptyFrameFor(address: string | undefined): Promise<{ layer: Layer; corners: Layer[] }> {
    if (this.emptyFrame && this.emptyFrame.address === address) return this.emptyFrame;
    const { frame } = this;
    const image = blankImage(frame);
    image.data.fill(0);
    const layers = [...frame.layers, ...(address ? [await frame.addressLayer!(address)] : [])];
    const layer = await drawPatch({ image, x: 0, y: 0 }, layers, wholeOf(frame));
    const shape = frame.layers.find(({ blend }) => blend === 'dest-in')!;
    const corners = await Promise.all(
      coalesce(frame.corners, 2).map((box) => drawPatch(layer, [{ ...shape, blend: 'dest-out' }], box)),
    );
    this.emptyFrame = { address, layer, corners };
    return this.emptyFrame;
  }
}
