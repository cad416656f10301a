import sharp from 'sharp';
import { shownArea, type Picture, type View } from '../play/capture.js';
import type { Cues } from '../play/cues/overlay.js';
import { redrawn } from '../system/bands.js';
import { areaOf, type Box } from '../system/boxes.js';
import { rawImage, type Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import { blendOver } from './blend.js';
import { Camera } from './camera/camera.js';
import { CaptionsBelow } from './captions-below.js';
import { CursorFade } from './cursor-fade.js';
import { cursorNameFor } from './cursors.js';
import { FixedWindow } from './fixed-window.js';
import { Labels, type Caption } from './labels.js';
import type { LoadedLooks } from './looks.js';
import { marksOf, type DrawnCursor, type Marks } from './marks.js';
import { boxOf, type Layer } from './patches.js';
import type { Stage } from './stage.js';

/** From this enlargement on, the page's text looks soft. */
const SOFT_ENLARGEMENT = 1.25;

interface Placed {
  view: View;
  cursor: DrawnCursor | undefined;
  labels: Layer[];
  textBelow: string | undefined;
}

/** Draws the page, its window and what lies over them. It redoes only what has changed since the last frame. */
export class Compositor {
  private readonly labels: Labels;
  private readonly cursorFade: CursorFade | undefined;
  private last: { layers: Layer[]; image: Image } | undefined;
  private marks: { svg: string; image: Image } | undefined;

  /** The film is laid out for its `first` picture. */
  static async open(looks: LoadedLooks, first: Picture, job: Pick<Job, 'warn'>): Promise<Compositor> {
    const [{ canvas }, content] = [looks, shownArea(first)];
    if (!canvas) {
      const { page, scale } = FixedWindow.layoutFor(looks, content);
      const below = await CaptionsBelow.open(looks, page, scale);
      return new Compositor(
        looks,
        await FixedWindow.open(looks, content, below?.height ?? 0),
        scale,
        below,
        job,
      );
    }
    // By area, so that a theme's text is as large on a tall canvas as on a wide one.
    const scale = Math.sqrt(areaOf(canvas) / areaOf(content));
    const below = await CaptionsBelow.open(looks, canvas, scale);
    const camera = await Camera.open(looks, canvas, first, below?.height ?? 0);
    if (camera.scale > first.view.scale * SOFT_ENLARGEMENT)
      job.warn(
        'quality-lowered',
        `The page is enlarged to fill the ${canvas.width}x${canvas.height} canvas, and looks soft. Set scale to ${Math.ceil(camera.scale)}.`,
      );
    return new Compositor(looks, camera, scale, below, job);
  }

  private constructor(
    private readonly looks: LoadedLooks,
    private readonly stage: Stage,
    /** The film's pixels for each CSS pixel of a theme's text. */
    readonly textScale: number,
    private readonly below: CaptionsBelow | undefined,
    private readonly job: Pick<Job, 'warn'>,
  ) {
    this.labels = new Labels(looks, stage.labelsArea, looks.canvas ? textScale : stage.scale);
    this.cursorFade = looks.canvas && new CursorFade();
  }

  async draw(source: Picture, cues: Cues): Promise<Picture> {
    const { looks, stage, last } = this;
    const { view, cursor, labels, textBelow } = await this.follow(source, cues);
    const [changed, marks] = await Promise.all([
      stage.update(source.image, cues.address),
      this.marksLayer(marksOf(cues, looks, cursor, view, stage.marksArea), stage.marksArea),
    ]);
    const below = textBelow === undefined ? [] : [await this.below!.layer(textBelow, stage.belowArea)];
    const layers = [...marks, ...labels, ...below];
    changed.push(...differing(last?.layers ?? [], layers).map(boxOf));
    let image = last?.image;
    if (!image || changed.length > 0) {
      const paint = await stage.painter([...marks, ...labels]);
      image = redrawn(image, stage.size, changed, (data, { x, y, width, height }) => {
        const band: Layer = { image: { format: 'raw', width, height, data }, x, y };
        paint(band);
        for (const layer of below) blendOver(band, layer);
      });
    }
    this.last = { layers, image };
    const [{ x: left, y: top }, { scale }] = [stage.marksArea, view];
    return { image, view: { x: view.x - left / scale, y: view.y - top / scale, scale } };
  }

  /** Moves on by a frame without drawing it. Where things stand depends on all frames before. */
  async follow(source: Picture, cues: Cues): Promise<Placed> {
    const { looks } = this;
    const view = this.stage.follow(source, cues);
    const hasCursor = looks.cursor === 'oncePointed' ? cues.hasPointed : looks.cursor;
    const name = looks.followsPointer ? cursorNameFor(cues) : 'default';
    const cursor = hasCursor ? { name, opacity: this.cursorFade?.opacityIn(cues) ?? 1 } : undefined;
    const { overPage, textBelow } = this.captionsOf(cues);
    return { view, cursor, labels: await this.labels.layers(cues, overPage, view), textBelow };
  }

  private captionsOf({ caption }: Cues): { overPage?: Caption; textBelow?: string } {
    if (!caption) return {};
    const { text, position = this.looks.captionPosition } = caption;
    if (position !== 'below') return { overPage: { text, position } };
    if (this.below) return { textBelow: text };
    this.job.warn(
      'option-ignored',
      'A caption stands over the page, because the film began with no room below it. Give open() theme: { caption: { position: "below" } }.',
    );
    return { overPage: { text, position: 'bottom' } };
  }

  private async marksLayer(marks: Marks | undefined, area: Box): Promise<Layer[]> {
    if (!marks) return [];
    if (this.marks?.svg !== marks.svg)
      this.marks = { svg: marks.svg, image: await rawImage(sharp(Buffer.from(marks.svg))) };
    return [{ image: this.marks.image, x: area.x + marks.x, y: area.y + marks.y }];
  }
}

/** The layers that are in only one of the two lists. */
function differing(before: Layer[], now: Layer[]): Layer[] {
  const isIn = (layers: Layer[], { image, x, y }: Layer): boolean =>
    layers.some((each) => each.image === image && each.x === x && each.y === y);
  return [...before, ...now].filter((layer) => !isIn(before, layer) || !isIn(now, layer));
}
