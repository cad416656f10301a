import type { FrameStyle } from '../../options/frame-style.js';
import { shownArea, type Picture, type View } from '../../play/capture.js';
import type { Cues } from '../../play/cues/overlay.js';
import { partAlong } from '../../play/cues/zoom.js';
import { around, grow, overlap, snapOutward, wholeOf, type Box, type Size } from '../../system/boxes.js';
import type { Image } from '../../system/images.js';
import { asRaw, blendOver, premultiply, unpremultiply } from '../blend.js';
import type { LoadedLooks } from '../looks.js';
import { copyLayer, type Layer } from '../patches.js';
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
  readonly size: Size;
  readonly marksArea: Box;
  readonly labelsArea: Box;
  readonly belowArea: Box;
  readonly scale: number;
  private readonly shutter = new Shutter();
  private drawn: Exposure | undefined;
  private exposure: Exposure | undefined;

  /** Captions need `below` pixels under the window. Every picture must be as large as `first`. */
  static async open(looks: LoadedLooks, canvas: Size, first: Picture, below: number): Promise<Camera> {
    const background = looks.background ?? (looks.alpha ? CLEAR : NO_FRAME.background);
    const style = looks.frame ?? { ...NO_FRAME, background };
    const layout = layOutCanvas(canvas, shownArea(first), style, below);
    const parts = windowPartsFor(first.image, layout, style);
    const scaler = new Scaler({ backdrop: canvas, window: parts, film: canvas });
    const { backdrop, window } = scaler.surfaces;
    (await drawBackdrop(layout, style)).data.copy(backdrop.data);
    if (looks.alpha) premultiply(backdrop.data);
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
    [this.size, this.scale] = [layout.canvas, layout.scale];
  }

  follow(_picture: Picture, { zoom }: Cues): View {
    const { layout, parts } = this;
    const view = partAlong(zoom, (each) => viewFor(each, layout, parts.scale));
    this.exposure = this.shutter.expose(view);
    const { content, page, canvas } = layout;
    return {
      x: content.x + ((view.x - page.x) * content.width) / page.width,
      y: content.y + ((view.y - page.y) * content.height) / page.height,
      scale: (page.width / content.width) * (canvas.width / view.width),
    };
  }

  async update(image: Image, address: string | undefined): Promise<Box[]> {
    const [{ drawn }, exposure] = [this, this.exposure!];
    const changed = await this.window.update(await asRaw(image), address);
    const isAtRest = drawn && isSameView(drawn.view, exposure.view) && !drawn.from && !exposure.from;
    this.drawn = exposure;
    return this.redraw(exposure, isAtRest ? changed : undefined);
  }

  painter(over: Layer[]): ReturnType<Stage['painter']> {
    return Promise.resolve((part) => {
      copyLayer({ image: this.scaler.surfaces.film, x: 0, y: 0 }, part);
      if (this.hasAlpha) unpremultiply(part.image.data);
      for (const layer of over) blendOver(part, layer);
    });
  }

  /** Draws what shows the `changed` parts of the window's image, or else the whole film. Returns where it has drawn. */
  private async redraw(exposure: Exposure, changed: Box[] | undefined): Promise<Box[]> {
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

    const areas = changed?.flatMap(
      (box) => overlap(snapOutward(inTarget(grow(box, reach), toWindow)), whole) ?? [],
    ) ?? [whole];
    for (const area of areas) {
      for (const part of around(opaque, area)) await scaler.draw(backdrop, film, part, toBackdrop, 'replace');
      const inWindow = overlap(area, covered);
      if (inWindow) await scaler.draw(window, film, inWindow, toWindow, 'over');
    }
    return areas;
  }
}

function rounded({ x, y, width, height }: Box): Box {
  const [left, top] = [Math.round(x), Math.round(y)];
  return { x: left, y: top, width: Math.round(x + width) - left, height: Math.round(y + height) - top };
}
