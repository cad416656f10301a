import type { FrameStyle } from '../../options/frame-style.js';
import { shownArea, type Picture } from '../../play/capture.js';
import type { Cues } from '../../play/cues/overlay.js';
import { partAlong } from '../../play/cues/zoom.js';
import { around, grow, overlap, snapOutward, wholeOf, type Box, type Size } from '../../system/boxes.js';
import { blankPam, pamPixels, type Image } from '../../system/images.js';
import { asRaw, blendOver, premultiply, unpremultiply } from '../blend.js';
import type { LoadedLooks } from '../looks.js';
import type { Layer } from '../patches.js';
import { inTarget, Scaler } from '../scaling/scaler.js';
import { reachOf } from '../scaling/weights.js';
import type { Stage } from '../stage.js';
import { NO_FRAME } from '../window-frame.js';
import { drawBackdrop } from './backdrop.js';
import { layOutCanvas, viewFor, type CanvasLayout } from './layout.js';
import { isSameView, mappingFor, mostBlur, Shutter, type Exposure } from './motion.js';
import { WindowImage, windowPartsFor, type WindowParts } from './window-image.js';

const CLEAR = { red: 0, green: 0, blue: 0, alpha: 0 };

/** The window lies on a canvas, and a zoom moves over all of it. While the camera rests, only what changes is redrawn. */
export class Camera implements Stage {
  readonly marksArea: Box;
  readonly labelsArea: Box;
  readonly belowArea: Box;
  readonly scale: number;
  private readonly shutter = new Shutter();
  private drawn: Exposure | undefined;
  private version = 0;

  /** Captions need `below` pixels under the window. Every picture must be as large as `first`. */
  static async open(looks: LoadedLooks, canvas: Size, first: Picture, below: number): Promise<Camera> {
    const background = looks.background ?? (looks.alpha ? CLEAR : NO_FRAME.background);
    const style = looks.frame ?? { ...NO_FRAME, background };
    const layout = layOutCanvas(canvas, shownArea(first), style, below);
    const parts = windowPartsFor(first.image, layout, style);
    const scaler = new Scaler({ backdrop: canvas, window: parts, film: canvas });
    const { backdrop, window } = scaler.surfaces;
    pamPixels(await drawBackdrop(layout, style)).copy(backdrop.pixels);
    if (looks.alpha) premultiply(backdrop.pixels);
    const image = await WindowImage.open(window, parts, style, looks.alpha, looks.font);
    return new Camera(layout, style, parts, scaler, image, looks.alpha);
  }

  private constructor(
    private readonly layout: CanvasLayout,
    private readonly style: FrameStyle,
    private readonly parts: WindowParts,
    private readonly scaler: Scaler<'backdrop' | 'window' | 'film'>,
    private readonly window: WindowImage,
    private readonly hasAlpha: boolean,
  ) {
    [this.marksArea, this.labelsArea, this.belowArea] = [wholeOf(layout.canvas), layout.room, layout.below];
    this.scale = layout.scale;
  }

  async show({ image }: Picture, { zoom, address }: Cues): ReturnType<Stage['show']> {
    const { layout, parts, drawn } = this;
    const changed = await this.window.update(await asRaw(image), address);
    const view = partAlong(zoom, (each) => viewFor(each, layout, parts.scale));
    const exposure = (this.drawn = this.shutter.expose(view));
    const hasMoved = !drawn || !isSameView(drawn.view, view) || drawn.from !== undefined;
    if (hasMoved || changed.length > 0) this.version++;
    this.redraw(exposure, hasMoved ? undefined : changed);

    const { content, page, canvas } = layout;
    const [x, y] = [
      content.x + ((view.x - page.x) * content.width) / page.width,
      content.y + ((view.y - page.y) * content.height) / page.height,
    ];
    const scale = (page.width / content.width) * (canvas.width / view.width);
    return { view: { x, y, scale }, version: this.version };
  }

  draw(over: Layer[]): Promise<Image> {
    const { image, pixels } = blankPam(this.layout.canvas);
    this.scaler.surfaces.film.pixels.copy(pixels);
    if (this.hasAlpha) unpremultiply(pixels);
    for (const layer of over) blendOver(image, layer);
    return Promise.resolve(image);
  }

  /** Draws what shows the `changed` parts of the window's image, or else the whole film. */
  private redraw(exposure: Exposure, changed: Box[] | undefined): void {
    const { layout, parts, scaler } = this;
    const { backdrop, window, film } = scaler.surfaces;
    const whole = wholeOf(film);
    const toBackdrop = mappingFor(exposure, film, whole, whole);
    const toWindow = mappingFor(exposure, film, layout.page, parts.page);
    const reach = reachOf(toWindow.x) + mostBlur(toWindow, film) + 1;
    const hasBorder = parts.screen.x > 0;
    const covered = hasBorder
      ? snapOutward(inTarget(grow(wholeOf(window), reach), toWindow))
      : rounded(inTarget(parts.screen, toWindow));
    const margin = hasBorder ? reach + this.style.radius * parts.scale + toWindow.x.step : 0;
    const opaque = this.hasAlpha ? undefined : rounded(inTarget(grow(parts.screen, -margin), toWindow));

    for (const box of changed?.map((each) => snapOutward(inTarget(grow(each, reach), toWindow))) ?? [whole]) {
      const area = overlap(box, whole);
      if (!area) continue;
      for (const part of around(opaque, area)) scaler.draw(backdrop, film, part, toBackdrop, 'replace');
      const inWindow = overlap(area, covered);
      if (inWindow) scaler.draw(window, film, inWindow, toWindow, 'over');
    }
  }
}

function rounded({ x, y, width, height }: Box): Box {
  const [left, top] = [Math.round(x), Math.round(y)];
  return { x: left, y: top, width: Math.round(x + width) - left, height: Math.round(y + height) - top };
}
