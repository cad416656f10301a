import sharp from 'sharp';
import type { Settings } from '../options/schema.js';
import { shownArea, type Picture, type View } from '../play/capture.js';
import type { Looks } from '../play/request.js';
import { overlap, type Box } from '../system/boxes.js';
import { UsageError } from '../system/errors.js';
import type { Mistake } from '../options/fields.js';
import { blankPam, openImage, pamPixels, rawImage, type Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import { cursorNameFor } from './cursors.js';
import { Labels } from './labels.js';
import type { LoadedLooks } from './looks.js';
import { marksOf, type Marks } from './marks.js';
import type { Cues } from '../play/cues/overlay.js';
import { boxOf, copyLayer, drawPatch, type Layer } from './patches.js';
import type { DrawText } from './text/sprite.js';
import { readThemeFiles, shippedFont, systemFont } from './theme-files.js';
import { asPhone, drawWindowFrame, type WindowFrame } from './window-frame.js';

/** Turns captured pictures into a scene's frames. It redoes only what has changed since the last one. */
export class Compositor {
  private readonly font: DrawText;
  private frame: WindowFrame | undefined;
  private labels: Labels | undefined;
  private page: { source: Image; part: string; image: Image } | undefined;
  private last: { parts: unknown[]; picture: Picture } | undefined;
  private marks: { svg: string; image: Image } | undefined;
  private emptyFrame: { address: string | undefined; layer: Layer } | undefined;

  static async open(looks: Looks, settings: Settings, job: Pick<Job, 'warn'>): Promise<Compositor> {
    const [{ theme = {} }, { scale, outputWidth, alpha, device }] = [looks, settings];
    const mistakes: Mistake[] = [];
    const files = await readThemeFiles(theme, mistakes);
    if (mistakes[0]) throw new UsageError(mistakes[0].message);
    return new Compositor({ ...looks, theme, files, scale, outputWidth, alpha, device }, job);
  }

  private constructor(
    private readonly looks: LoadedLooks,
    job: Pick<Job, 'warn'>,
  ) {
    const font = looks.files.font ?? (looks.defaultFont === 'system' ? systemFont : shippedFont);
    this.font = async (...args) => {
      const sprite = await font(...args);
      if (sprite.missing)
        job.warn(
          'missing-font',
          `No font here has "${sprite.missing}", so a caption, a key or the frame shows a box in its place. Give theme a font file that has it.`,
        );
      return sprite;
    };
  }

  async draw({ image, view }: Picture, cues: Cues): Promise<Picture> {
    const { looks } = this;
    const whole = shownArea({ image, view });
    const frame = (this.frame ??= await this.layOut(whole));
    this.labels ??= new Labels(looks, this.font, frame.page, frame.page.width / whole.width);
    const part = cues.visible;
    const page = await this.zoomed(image, view, part, frame);
    const shown = { x: part.x, y: part.y, scale: frame.page.width / part.width };
    const hasCursor = looks.cursor === 'oncePointed' ? cues.hasPointed : looks.cursor;
    const cursor = looks.followsPointer ? cursorNameFor(cues) : 'default';
    const marks = marksOf(cues, looks, hasCursor ? cursor : undefined, shown, frame.page);
    const over = [...(await this.marksLayer(marks, frame.page)), ...(await this.labels.layers(cues, shown))];
    const parts = [page, cues.address, ...over.flatMap((layer) => [layer.image, layer.x, layer.y])];
    if (
      this.last?.parts.length === parts.length &&
      this.last.parts.every((each, index) => each === parts[index])
    )
      return this.last.picture;

    const { x: left, y: top } = frame.page;
    const drawn =
      over.length + frame.layers.length === 0
        ? page
        : await this.drawOver({ image: page, x: left, y: top }, over, frame, cues.address);
    const { scale } = shown;
    const picture = { image: drawn, view: { x: part.x - left / scale, y: part.y - top / scale, scale } };
    this.last = { parts, picture };
    return picture;
  }

  private layOut(content: Box): Promise<WindowFrame> {
    const { scale, outputWidth, device } = this.looks;
    const frame = this.looks.frame && device ? asPhone(this.looks.frame) : this.looks.frame;
    const fitted = outputWidth && outputWidth / (content.width + 2 * (frame?.padding ?? 0));
    return drawWindowFrame(frame, content, fitted ?? scale, outputWidth, this.font);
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
  private async drawOver(
    page: Layer,
    over: Layer[],
    frame: WindowFrame,
    address: string | undefined,
  ): Promise<Image> {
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
    const covered = this.looks.alpha ? [frame.page] : [...over.map(boxOf), ...frame.corners];
    const patches = covered
      .flatMap((box) => overlap(box, frame.page) ?? [])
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
}
