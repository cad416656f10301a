import { grow, overlap, scaled, snapOutward, wholeOf, type Box, type Size } from '../../system/boxes.js';
import { MARK } from '../judge/judge.js';
import { blankRaster, crop, decode, fill, paste, wordsOf, type Raster } from '../pixels/raster.js';
import { flatten, shrink } from '../pixels/shrink.js';
import { shortened } from './wording.js';

const LARGEST_PANEL: Size = { width: 1280, height: 1080 };
const NARROWEST_PANEL = 240;
const GAP = 8;
const HEADER = 36;
const LETTER_WIDTH = 10;
const BACKDROP = Uint8Array.of(24, 26, 32, 255);
/** The grey behind transparent pictures, on which both black and white are visible. */
const BEHIND_PICTURES = 160;

/** Draws the frames of comparison.mp4: a labelled panel for each side, and if there are several, a last one for the difference. */
export class Panels {
  readonly canvas: Raster;
  /** Panels are scaled by whole factors, either down or up, so that a changed box can be redrawn by itself. */
  private readonly shrinking: number;
  private readonly zoom: number;
  private readonly panel: Size;
  private readonly column: number;

  constructor(
    { width, height }: Size,
    private readonly sides: number,
  ) {
    this.shrinking = Math.ceil(Math.max(width / LARGEST_PANEL.width, height / LARGEST_PANEL.height));
    this.zoom = Math.max(
      1,
      Math.floor(Math.min((NARROWEST_PANEL + width - 1) / width, LARGEST_PANEL.height / height)),
    );
    const sideOf = (pixels: number): number => Math.ceil(pixels / this.shrinking) * this.zoom;
    this.panel = { width: sideOf(width), height: sideOf(height) };
    this.column = Math.max(NARROWEST_PANEL, this.panel.width) + GAP;
    const even = (pixels: number): number => pixels + (pixels % 2);
    this.canvas = blankRaster({
      width: even((sides > 1 ? sides + 1 : 1) * this.column + GAP),
      height: even(HEADER + this.panel.height + GAP),
    });
    fill(this.canvas, wholeOf(this.canvas), BACKDROP);
  }

  async label(names: string[]): Promise<void> {
    const labels = [...shortened(names, Math.floor((this.column - GAP) / LETTER_WIDTH)), 'Difference'];
    for (const [index, label] of labels.entries()) {
      const picture = await decode(Buffer.from(labelSvg(label, this.column - GAP)));
      paste(this.canvas, picture, this.boxOf(index).x, 0);
    }
  }

  /** Redraws the `changed` boxes of one side's panel. */
  draw(index: number, picture: Raster, changed: Box[]): void {
    for (const box of changed) {
      const source = snapOutward(box, this.shrinking);
      this.put(index, this.reduced(picture, source), source);
    }
  }

  /** Redraws the `changed` boxes of the last panel: the marks on a pale `picture`. Marks survive the shrinking. */
  drawDifference(picture: Raster, marks: Raster[], changed: Box[]): void {
    for (const box of changed) {
      const source = snapOutward(box, this.shrinking);
      const part = this.reduced(picture, source);
      const { data } = part;
      const marked = marks.map((each) => shrink(crop(each, source), this.shrinking).data);
      for (let at = 0; at < data.length; at += 4) {
        const isMarked = marked.some((each) => each[at + 3]);
        const pale = 170 + (data[at]! + data[at + 1]! + data[at + 2]!) / 9;
        for (let channel = 0; channel < 3; channel++) data[at + channel] = isMarked ? MARK[channel]! : pale;
      }
      this.put(this.sides, part, source);
    }
  }

  clear(index: number): void {
    fill(this.canvas, this.boxOf(index), BACKDROP);
  }

  /** Draws a line around each region on a copy of the canvas. */
  outline(copy: Raster, regions: Box[]): void {
    const panel = this.boxOf(this.sides);
    for (const region of regions) {
      const { x, y, width, height } = grow(snapOutward(scaled(region, this.zoom / this.shrinking)), 6);
      const [left, top] = [panel.x + x, panel.y + y];
      for (const edge of [
        { x: left, y: top, width, height: 2 },
        { x: left, y: top + height - 2, width, height: 2 },
        { x: left, y: top, width: 2, height },
        { x: left + width - 2, y: top, width: 2, height },
      ]) {
        const shown = overlap(edge, panel);
        if (shown) fill(copy, shown, MARK);
      }
    }
  }

  private reduced(picture: Raster, source: Box): Raster {
    const part = crop(picture, source);
    flatten(part, BEHIND_PICTURES);
    return shrink(part, this.shrinking);
  }

  private put(index: number, part: Raster, source: Box): void {
    const { x, y } = this.boxOf(index);
    const inPanel = (pixels: number): number => (pixels / this.shrinking) * this.zoom;
    paste(this.canvas, enlarge(part, this.zoom), x + inPanel(source.x), y + inPanel(source.y));
  }

  private boxOf(index: number): Box {
    return { x: GAP + index * this.column, y: HEADER, ...this.panel };
  }
}

function enlarge(raster: Raster, zoom: number): Raster {
  if (zoom === 1) return raster;
  const large = blankRaster({ width: raster.width * zoom, height: raster.height * zoom });
  const [source, target] = [wordsOf(raster), wordsOf(large)];
  for (let at = 0; at < target.length; at++)
    target[at] =
      source[Math.floor(at / large.width / zoom) * raster.width + Math.floor((at % large.width) / zoom)]!;
  return large;
}

function labelSvg(label: string, width: number): string {
  const characters = [...label.replace(/[\p{Cc}\p{Cs}\p{Cn}]/gu, ' ')];
  const text = characters.map((character) => `&#${character.codePointAt(0)};`).join('');
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${HEADER}">
    <rect width="100%" height="100%" fill="rgb(${BACKDROP.subarray(0, 3).join()})"/>
    <text y="24" font-family="sans-serif" font-size="16" font-weight="bold" fill="#fff">${text}</text></svg>`;
}
