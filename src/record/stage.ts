import { setTimeout as sleep } from 'node:timers/promises';
import { DocumentGoneError, type Image, type InputAction, type Tab } from '../driver/index.js';
import type { PageApi, TickReport, TickRequest } from '../mocks/protocol.js';
import type { Size } from '../options/picture.js';
import { labelOf, LOCAL_ORIGIN, type Proxy } from '../proxy/index.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { loadsEnded } from './loads.js';
import { missingGlyphWarning } from './missing-glyphs.js';
import { callPage, MOCKS, NoClockError } from './page-link.js';
import { reportRequestProblem } from './request-problems.js';
import { Soundtrack } from './soundtrack.js';

/** A page that loads one thing after another without end is left to it after this many rounds. */
const MOST_LOAD_ROUNDS = 200;
const ENDLESS_LOADS = 'The page loads one thing after another without end, so not all of it was waited for.';
/** As a multiple of --timeout. */
const LOAD_AND_RECOVERY = 1.6;
/** The browser reports a navigation a little after the page has asked for it. */
const NAVIGATION_GRACE_MS = 100;

export interface Refresh extends Pick<TickRequest, 'time' | 'frame' | 'timersOnly'> {
  shown?: boolean;
}

export class TimeoutError extends RecordingError {}

/** A page under the mock clock, in a browser. */
export class Stage {
  /** Page time in milliseconds. */
  time = 0;
  hidden: string[] = [];
  /** A selector whose visibility each refresh reports. */
  watched: string | undefined;
  watchedIsVisible = false;
  readonly sounds = new Soundtrack();
  private mayDrawUnseen = false;
  private activitySeen = 0;
  private lastRequest: TickRequest | undefined;

  constructor(
    readonly tab: Tab,
    readonly proxy: Proxy,
    readonly inputUrl: URL,
    readonly viewport: Size,
    /** In seconds of real time. */
    readonly timeout: number,
    readonly job: Job,
  ) {
    tab.requests.onProblem = (request, outcome) => reportRequestProblem(request, outcome, proxy, job);
  }

  /** Loads a page, with time standing still. */
  async open(url: URL): Promise<void> {
    await this.within(`loading ${labelOf(url.href)}`, async () => {
      await this.tab.navigate(url.href);
      await this.settle();
    });
  }

  /** Moves page time on and refreshes the page. */
  async refresh({ time, frame, timersOnly, shown = false }: Refresh): Promise<void> {
    this.time = this.proxy.scripts.pageTime = time;
    const request: TickRequest = { time, frame, timersOnly, shown, hide: this.hidden, watch: this.watched };
    this.lastRequest = request;
    const { repaints } = this.tab;
    for (const cookie of this.proxy.cookies.takeEnded(time)) await this.tab.deleteCookie(cookie);
    await this.untilLoaded(() =>
      this.call('tick', { ...request, repaints, animatedImages: this.proxy.images.urls() }),
    );
  }

  async input(actions: InputAction[]): Promise<void> {
    await this.tab.input(actions);
    await this.settle();
  }

  /** Starts an async function in the page. `scriptState` tells how it ends. */
  async run(asyncFunction: string): Promise<void> {
    await this.tab.evaluate(`${MOCKS}.run(${asyncFunction})`).catch((error: unknown) => {
      if (!(error instanceof DocumentGoneError)) throw error;
    });
    await this.settle();
  }

  settle(): Promise<void> {
    return this.untilLoaded(() => this.call('settle'));
  }

  /** The picture of the last refresh. */
  async capture(): Promise<Image> {
    for (let round = 1; ; round++) {
      const image = await this.tab.capture(this.mayDrawUnseen);
      this.mayDrawUnseen = false;
      // Drawing can start loads of its own, and a browser may report a request late.
      if (this.tab.requests.activity === this.activitySeen || !this.lastRequest) return image;
      if (round === MOST_LOAD_ROUNDS) return (this.job.warn(ENDLESS_LOADS), image);
      await loadsEnded(this);
      await this.refresh(this.lastRequest);
    }
  }

  async call<Method extends keyof PageApi>(
    method: Method,
    ...args: Parameters<PageApi[Method]>
  ): Promise<Awaited<ReturnType<PageApi[Method]>>> {
    try {
      return await callPage(this.tab, method, ...args);
    } catch (error) {
      if (!(error instanceof NoClockError)) throw error;
      // If the load failed, that is about to be reported with its reason.
      await this.job.guard(sleep(500));
      throw new RecordingError(
        'The browser shows something that cannot run the mock clock, such as a picture, a PDF, a download or a page that forbids scripts. Give an HTML page or an SVG.',
      );
    }
  }

  /** Bounds `work` by --timeout. `doing` completes "Timed out …". */
  async within<T>(doing: string, work: () => Promise<T>): Promise<T> {
    const working = this.job.guard(work());
    return await withDeadline(working, this.timeout * 1000, () => {
      const graceMs = this.graceForLoads();
      return withDeadline(working, graceMs, () => {
        throw this.timedOut(doing, undefined, Number((this.timeout + graceMs / 1000).toFixed(1)));
      });
    });
  }

  timedOut(doing: string, advice?: string, seconds = this.timeout): RecordingError {
    const open = this.proxy.site.openRequests();
    const requests = `${open.length} request${open.length === 1 ? '' : 's'} open: ${open.slice(0, 5).join(', ')}`;
    const cause =
      open.length > 0 ? `; ${requests}. Raise --timeout, or --block what the page can do without.` : '';
    const fallback = '. A script of the page may be stuck in a loop; if it is only slow, raise --timeout.';
    return new TimeoutError(
      `Timed out after ${seconds} s ${doing}${advice ? `. ${advice}` : cause || fallback}`,
    );
  }

  /** What the page loads gets all of --timeout from its own start, and the page then needs time to go on without it. */
  private graceForLoads(): number {
    const since = this.proxy.site.latestOpenSince();
    if (since === undefined || this.tab.requests.holding().some(({ isNavigation }) => isNavigation)) return 0;
    return Math.max(0, since + LOAD_AND_RECOVERY * this.timeout * 1000 - performance.now());
  }

  /** Asks the page again until nothing that it set off is still loading. */
  private async untilLoaded(ask: () => Promise<TickReport>): Promise<void> {
    const { requests } = this.tab;
    for (let round = 1; ; round++) {
      const report = await ask();
      this.digest(report);
      const wantsRoots = report.notes.some((note) => 'hiddenRoots' in note);
      if (wantsRoots) await this.tab.handOverRoots(`${MOCKS}?.hiddenRoots`);
      if (report.leaving) await sleep(NAVIGATION_GRACE_MS);
      if (!report.leaving && !wantsRoots && requests.activity === this.activitySeen) return;
      await loadsEnded(this);
      this.activitySeen = requests.activity;
      if (round === MOST_LOAD_ROUNDS) return this.job.warn(ENDLESS_LOADS);
    }
  }

  private digest({ notes, watchedIsVisible }: TickReport): void {
    this.watchedIsVisible = watchedIsVisible;
    for (const note of notes) {
      if ('warning' in note) this.job.warn(note.warning.replaceAll(LOCAL_ORIGIN, ''));
      else if ('sound' in note) this.sounds.add(note.sound);
      else if ('cookie' in note) this.proxy.cookies.note(note.cookie);
      else if ('missingGlyph' in note) this.job.warn(missingGlyphWarning(note.missingGlyph));
      else if ('unseenDrawing' in note) this.mayDrawUnseen = true;
      else if ('missingEffect' in note) this.job.warn(missingEffectWarning(note.missingEffect, this.tab));
    }
  }
}

function missingEffectWarning(effect: string, { name }: Tab): string {
  return `The page's ${effect} is missing from the frames, because capture by ${name} does not draw it. Use --browser chrome, or Firefox on this machine without --alpha and with a whole --scale.`;
}
