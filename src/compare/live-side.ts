import { openImage } from '../record/pictures.js';
import type { Request } from '../record/request.js';
import type { View } from '../record/script.js';
import { checkSelectors } from '../record/set-up.js';
import type { Shot } from '../record/shoot.js';
import { openTake, type Replay, type Take } from '../record/take.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { areaOf, grow, overlap, scaled, snapOutward, wholeOf, type Box } from './pixels/boxes.js';
import { changedBoxes, rasterOf, type Raster } from './pixels/raster.js';
import type { FoundElement, Side, SideFrame } from './side.js';

/** What the page takes for "wherever there may be text". */
const TEXT = '::text';
const LONGEST_TITLE = 200;

/** An input in a running browser. */
export class LiveSide implements Side {
  /** Frames also say where their text is. */
  findsText = false;
  /** The `--ignore` selectors that have matched something. */
  readonly matched = new Set<string>();
  readonly facts: Side['facts'];
  private last: { shot: Shot; frame: SideFrame } | undefined;

  static async open(request: Request, ignore: string[], job: Job, replay?: Replay): Promise<LiveSide> {
    const take = await openTake(request, job, replay);
    await checkSelectors(take.stage, { '--ignore': ignore });
    return new LiveSide(take, ignore);
  }

  private constructor(
    private readonly take: Take,
    private readonly ignore: string[],
  ) {
    const { input, browser, browserVersion = null } = take;
    this.facts = { input: input.label, title: '', browser, browserVersion };
  }

  async next(): Promise<SideFrame | undefined> {
    try {
      const result = await this.take.shots.next();
      return result.done ? undefined : await this.frameOf(result.value);
    } catch (error) {
      if (!(error instanceof RecordingError)) throw error;
      throw new RecordingError(`${this.facts.input} in ${this.facts.browser}: ${error.message}`, {
        cause: error,
      });
    }
  }

  async elementAt(box: Box): Promise<FoundElement | undefined> {
    const { stage } = this.take;
    const { view } = this.last!.shot;
    const inPage = scaled(box, 1 / view.scale);
    const selector = await stage.within('naming an element', () =>
      stage.call('elementIn', { ...inPage, x: inPage.x + view.x, y: inPage.y + view.y }),
    );
    if (!selector) return undefined;
    const fits = (await this.boxesOf(selector, view)).map((own) => {
      const common = areaOf(overlap(own, box) ?? { width: 0, height: 0 });
      return (common * common) / (areaOf(own) + areaOf(box) - common);
    });
    return { selector, fit: fits.reduce((best, fit) => Math.max(best, fit), 0) };
  }

  close(): Promise<void> {
    return this.take.stage.job.end();
  }

  private async frameOf(shot: Shot): Promise<SideFrame> {
    const { image, view, total } = shot;
    const before = this.last?.frame;
    if (!before) this.facts.title = await this.title();
    const [raster, ignored] = await Promise.all([this.rasterFor(shot), this.ignoredIn(shot)]);
    const changed = raster === before?.raster ? [] : changedBoxes(before?.raster, raster);
    const text = this.findsText && changed.length > 0 ? await this.boxesOf(TEXT, view) : (before?.text ?? []);
    const png = image.format === 'png' ? image.data : undefined;
    this.last = { shot, frame: { raster, changed, png, ignored, text, scale: view.scale, total } };
    return this.last.frame;
  }

  private async rasterFor({ image }: Shot): Promise<Raster> {
    if (this.last) {
      const { width, height, data } = this.last.shot.image;
      if (width !== image.width || height !== image.height)
        throw new RecordingError(
          `The picture went from ${width}x${height} to ${image.width}x${image.height}.`,
        );
      if (data === image.data || data.equals(image.data)) return this.last.frame.raster;
    }
    return rasterOf(await openImage(image));
  }

  private ignoredIn({ image, view }: Shot): Promise<SideFrame['ignored']> {
    return Promise.all(
      this.ignore.map(async (selector) => {
        const found = await this.boxesOf(selector, view);
        if (found.length > 0) this.matched.add(selector);
        // Anti-aliasing reaches a pixel beyond a box.
        const boxes = found.flatMap((box) => overlap(grow(box, Math.ceil(view.scale)), wholeOf(image)) ?? []);
        return { selector, boxes };
      }),
    );
  }

  private async boxesOf(selector: string, view: View): Promise<Box[]> {
    const { stage } = this.take;
    const boxes = await stage.within('measuring elements', () => stage.call('boxesOf', [selector]));
    return boxes.map((box) =>
      snapOutward(scaled({ ...box, x: box.x - view.x, y: box.y - view.y }, view.scale)),
    );
  }

  private async title(): Promise<string> {
    const { stage } = this.take;
    const read = (): Promise<string> => stage.tab.evaluate('`${document.title}`').catch(() => '');
    return (await stage.within('reading the title', read)).slice(0, LONGEST_TITLE);
  }
}
