import type { ClockedPage, PageOpener, PageOptions } from '../clocked-page/index.js';
import { composed } from '../compose/index.js';
import type { ElementName, SeenPage } from '../mocks/protocol.js';
import type { Picture, View } from '../play/capture.js';
import { Player } from '../play/player.js';
import type { Frames } from '../play/playthrough.js';
import type { Request } from '../play/request.js';
import { checkSelectors } from '../play/selectors.js';
import { areaOf, grow, overlap, scaled, snapOutward, wholeOf, type Box } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import { openImage } from '../system/images.js';
import type { Job } from '../system/job.js';
import { changedBoxes, rasterOf, type Raster } from './pixels/raster.js';
import type { FoundElement, Side, SideFrame } from './side.js';

/** A selector of our own, for which the mocks give every box that may hold text. */
const TEXT = '::text';
const LONGEST_TITLE = 200;

interface SideOptions extends Pick<PageOptions, 'harWriter' | 'mustRepeat'> {
  ignore: string[];
  /** Browsers draw text differently, so the side must use common fonts, and say where its text is. */
  isAcrossBrowsers: boolean;
  /** Has the browser draw as it did for the baseline. */
  drawing: PageOptions['capture'];
}

/** An input in a running browser. */
export class LiveSide implements Side {
  /** The `--ignore` selectors that have matched something. */
  readonly matched = new Set<string>();
  private described: Promise<SeenPage> | undefined;
  private last: { captured: Picture; frame: SideFrame } | undefined;

  static async open(request: Request, opener: PageOpener, options: SideOptions, job: Job): Promise<LiveSide> {
    const { ignore, isAcrossBrowsers: hasCommonFonts, drawing, ...answers } = options;
    // At other scales, a full Chrome sets some lines a pixel apart from the shell, and a baseline may be from either.
    const prefersShell = request.settings.captureScale !== 1;
    const own = { ...answers, capture: { hasCommonFonts, prefersShell, ...drawing } };
    const player = await Player.open((pass) => opener.open(job, { ...own, ...pass }), request, job);
    await checkSelectors(player.page, '--ignore', ignore);
    const { browser, version: browserVersion = player.page.browserVersion ?? null } = opener.programs;
    const facts = { input: opener.input.label, title: '', browser, browserVersion };
    // Composing only applies --output-width, except beside a baseline of version 1.
    const frames = composed(player.rest(), request, job);
    return new LiveSide(facts, player, frames, options);
  }

  private constructor(
    readonly facts: Side['facts'],
    private readonly player: Player,
    private readonly frames: Frames,
    private readonly options: SideOptions,
  ) {}

  async next(): Promise<SideFrame | undefined> {
    try {
      for (;;) {
        const { done, value: frame } = await this.frames.next();
        if (done) return undefined;
        if (!frame.screenshot) return await this.frameOf(frame.picture, frame.total);
      }
    } catch (error) {
      if (!(error instanceof RecordingError)) throw error;
      throw new RecordingError(`${this.facts.input} in ${this.facts.browser}: ${error.message}`, {
        cause: error,
      });
    }
  }

  async elementAt(box: Box): Promise<FoundElement | undefined> {
    const { view } = this.last!.captured;
    const inPage = scaled(box, 1 / view.scale);
    const name = await this.page.ask('naming an element', 'elementIn', {
      ...inPage,
      x: inPage.x + view.x,
      y: inPage.y + view.y,
    });
    if (!name) return undefined;
    const fits = (await this.boxesOf(name.selector, view)).map((own) => {
      const common = areaOf(overlap(own, box) ?? { width: 0, height: 0 });
      return (common * common) / (areaOf(own) + areaOf(box) - common);
    });
    return { ...this.redacted(name), fit: fits.reduce((best, fit) => Math.max(best, fit), 0) };
  }

  describe(): Promise<SeenPage> {
    const { view } = this.last!.captured;
    const placed = (box: Box): Box => scaled({ ...box, x: box.x - view.x, y: box.y - view.y }, view.scale);
    const { isAcrossBrowsers } = this.options;
    return (this.described ??= this.page
      .ask('reading the document', 'describe', isAcrossBrowsers)
      .then((page) => ({
        ...page,
        elements: page.elements.map(({ box, words, nativeParts, ...rest }) => ({
          ...rest,
          box: placed(box),
          words: words && { ...words, box: placed(words.box) },
          nativeParts: nativeParts.map((part) => ({ ...part, box: placed(part.box) })),
        })),
      })));
  }

  async nameAt(index: number): Promise<ElementName | undefined> {
    const name = await this.page.ask('naming an element', 'nameAt', index);
    return name && this.redacted(name);
  }

  close(): Promise<void> {
    return this.page.close();
  }

  private get page(): ClockedPage {
    return this.player.page;
  }

  /** An accessible name may hold covered text in part or in other words, so with `redact` only the role is given. */
  private redacted(name: ElementName): ElementName {
    const { page } = this;
    return page.redaction ? { selector: page.redacted(name.selector), role: name.role?.split(' ')[0] } : name;
  }

  private async frameOf(captured: Picture, total: number): Promise<SideFrame> {
    const { image, view } = captured;
    const before = this.last?.frame;
    if (!before) this.facts.title = this.page.redacted(await this.page.title()).slice(0, LONGEST_TITLE);
    const [raster, ignored] = await Promise.all([this.rasterFor(captured), this.ignoredIn(captured)]);
    const changed = raster === before?.raster ? [] : changedBoxes(before?.raster, raster);
    if (changed.length > 0) this.described = undefined;
    const text =
      this.options.isAcrossBrowsers && changed.length > 0
        ? await this.boxesOf(TEXT, view)
        : (before?.text ?? []);
    const png = image.format === 'png' ? image.data : undefined;
    this.last = { captured, frame: { raster, changed, png, ignored, text, scale: view.scale, total } };
    return this.last.frame;
  }

  private async rasterFor({ image }: Picture): Promise<Raster> {
    if (this.last) {
      const { width, height, data } = this.last.captured.image;
      if (width !== image.width || height !== image.height)
        throw new RecordingError(
          `The picture went from ${width}x${height} to ${image.width}x${image.height}.`,
        );
      if (data === image.data || data.equals(image.data)) return this.last.frame.raster;
    }
    const { format, width, height } = image;
    return format === 'raw' ? { width, height, data: image.data } : rasterOf(await openImage(image));
  }

  private ignoredIn({ image, view }: Picture): Promise<SideFrame['ignored']> {
    return Promise.all(
      this.options.ignore.map(async (selector) => {
        const found = await this.boxesOf(selector, view);
        if (found.length > 0) this.matched.add(selector);
        // Anti-aliasing reaches a pixel beyond a box.
        const boxes = found.flatMap((box) => overlap(grow(box, Math.ceil(view.scale)), wholeOf(image)) ?? []);
        return { selector, boxes };
      }),
    );
  }

  private async boxesOf(selector: string, view: View): Promise<Box[]> {
    const boxes = await this.page.ask('measuring elements', 'boxesOf', [selector]);
    return boxes.map((box) =>
      snapOutward(scaled({ ...box, x: box.x - view.x, y: box.y - view.y }, view.scale)),
    );
  }
}
