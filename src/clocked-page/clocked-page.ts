import { setTimeout as sleep } from 'node:timers/promises';
import { DocumentGoneError, type InputAction, type Tab } from '../driver/index.js';
import type {
  Arrival,
  Covering,
  CoverRequest,
  Effect,
  PageApi,
  RedactRule,
  TickReport,
  TickRequest,
} from '../mocks/protocol.js';
import { scaleFor, type Settings } from '../options/schema.js';
import { labelOf, LOCAL_ORIGIN, type Proxy, type ServerTiming } from '../proxy/index.js';
import type { Point, Size } from '../system/boxes.js';
import type { Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import { timeLimitsFor } from '../system/time-limits.js';
import type { WarningCode } from '../system/warnings.js';
import { missingGlyphWarning } from './missing-glyphs.js';
import { callMocks, MOCKS, type Answer } from './mock-calls.js';
import { Redaction } from './redaction/redaction.js';
import { reportRequestProblem } from './request-problems.js';
import { Soundtrack } from './soundtrack.js';
import { TimeLimit } from './time-limit.js';
import { TabStack } from './tab-stack.js';

/** If loads keep starting more loads, pagereel stops waiting after this many rounds and warns. */
const MOST_LOAD_ROUNDS = 200;
const ENDLESS_LOADS = 'The page loads one thing after another without end, so not all of it was waited for.';
/** The browser reports a navigation a little after the page has asked for it. */
const NAVIGATION_GRACE_MS = 100;
/** Browsers let a page open a tab for this long after a click or a key. */
const ACTIVATION_MS = 5000;

/** The methods of the page's API that do not move time. */
export type Question = Exclude<keyof PageApi, 'settle' | 'tick'>;

/**
 * One open page, whose time moves only when the caller says so. Every call is limited by --timeout, and its `doing`
 * argument completes the message "Timed out …".
 */
export class ClockedPage {
  /** Page time in milliseconds. */
  time = 0;
  /** The selectors to hide, from the next refresh on. */
  hidden: string[] = [];
  /** A selector whose visibility each refresh reports. */
  watched: string | undefined;
  watchedIsVisible = false;
  /** The page has used random values that differ from run to run. */
  drewFromCrypto = false;
  /** The latest warning about an error that the page has thrown. */
  lastError: string | undefined;
  readonly soundtrack = new Soundtrack();
  readonly timeoutSeconds: number;
  readonly hasTouch: boolean;
  /** Device pixels per CSS pixel. */
  readonly scale: number;
  /** The kinds of input that have had an effect since the caller last deleted them. */
  readonly effects = new Set<Effect>();
  /** Undefined if nothing is redacted. */
  readonly redaction: Redaction | undefined;
  private readonly tabs: TabStack;
  private expectedTab: { hasUrl: boolean } | undefined;
  private inputAt = -Infinity;
  private pageScale = 1;
  private readonly limit: TimeLimit;
  private mayDrawUnseen = false;
  private activitySeen = 0;
  private lastTick: TickRequest | undefined;

  constructor(
    tab: Tab,
    private readonly proxy: Proxy,
    private readonly job: Job,
    readonly inputUrl: URL,
    readonly viewport: Size,
    settings: Settings,
    redact?: RedactRule[],
  ) {
    const { timeout, anyStatus, touch } = settings;
    this.scale = scaleFor(settings, viewport);
    const askCovering = (request: CoverRequest): Promise<Covering | undefined> =>
      this.ask('looking for what to redact', 'covering', request);
    this.redaction = redact && new Redaction(redact, askCovering, (code, message) => job.warn(code, message));
    this.timeoutSeconds = timeout;
    this.hasTouch = touch;
    this.tabs = new TabStack(tab, (code, message) => this.warn(code, message));
    this.limit = new TimeLimit(timeLimitsFor(timeout), tab, proxy, job);
    // Before the browser closes the page's connections, so that it is known when the page stopped listening.
    job.stack.defer(() => this.timing.timetable.close());
    tab.requests.events.on('problem', (request, outcome) => {
      const isWanted = anyStatus && request.isNavigation && outcome.status !== undefined;
      if (!isWanted) reportRequestProblem(request, outcome, proxy, job);
    });
  }

  /** False once the page is closed or its run has failed. */
  get isOpen(): boolean {
    return !this.job.signal.aborted;
  }

  get browserVersion(): string | undefined {
    return this.tab.browserVersion;
  }

  get isSvg(): boolean {
    return this.proxy.svg.found !== undefined;
  }

  /** The page has had to keep pace with a server, which taking pictures would not let it do. */
  get hasBeenLive(): boolean {
    return this.timing.timetable.hasBeenLive;
  }

  /** Loads a page, with time standing still. */
  goto(url: URL): Promise<void> {
    return this.thenSettle(`loading ${labelOf(url.href)}`, this.tab.navigate(url.href));
  }

  /** Moves page time on to `time`, in milliseconds, and refreshes the page. */
  advanceTo(
    doing: string,
    time: number,
    options: Partial<Pick<TickRequest, 'frame' | 'timersOnly' | 'shown'>> = {},
  ): Promise<void> {
    const request = { shown: false, ...options, time, hide: this.hidden, watch: this.watched };
    return this.limit.apply(doing, this.tick(request));
  }

  /** The picture of the last refresh. If the browser knows that nothing changed, the previous object is returned. */
  capture(doing: string): Promise<Image> {
    return this.limit.apply(doing, this.captureLoaded());
  }

  /** Takes a picture without waiting for loads, even of a page that has failed. */
  async captureUnsettled(): Promise<Image> {
    return this.covered(await this.tab.capture(true));
  }

  input(doing: string, actions: InputAction[]): Promise<void> {
    if (actions.some(({ type }) => /down|click|touchEnd/i.test(type))) this.inputAt = this.time;
    const inPage = ({ x, y }: Point): Point => ({ x: x / this.pageScale, y: y / this.pageScale });
    const scaled = actions.map((action) =>
      'at' in action
        ? { ...action, at: inPage(action.at) }
        : 'to' in action
          ? { ...action, to: inPage(action.to) }
          : action,
    );
    // The input may be what closes the tab.
    const { tab } = this;
    return this.thenSettle(
      doing,
      tab.input(scaled).catch((error: Error) => (tab.isClosed ? undefined : Promise.reject(error))),
    );
  }

  /** Starts an async function in the page. Poll `scriptState` for its outcome. */
  startScript(doing: string, asyncFunction: string): Promise<void> {
    const started = this.tab.evaluate(`${MOCKS}.run(${asyncFunction})`).catch((error: unknown) => {
      if (!(error instanceof DocumentGoneError)) throw error;
    });
    return this.thenSettle(doing, started);
  }

  ask<Method extends Question>(
    doing: string,
    method: Method,
    ...args: Parameters<PageApi[Method]>
  ): Promise<Answer<Method>> {
    return this.limit.apply(
      doing,
      this.inOpenTab(() => callMocks(this.tab, method, ...args)),
    );
  }

  title(): Promise<string> {
    return this.limit.apply(
      'reading the title',
      this.tab.evaluate('`${document.title}`').catch(() => ''),
    );
  }

  /** The file of a sound that the page played. The file remains after the page is closed. */
  soundFile(url: string): Promise<string | undefined> {
    const fetching = this.proxy.media.fileOf(url, this.proxy.address).catch((error: Error) => {
      this.warn('missing-sound', `The sound of ${labelOf(url)} is left out: ${error.message}.`);
      return undefined;
    });
    return this.limit.apply(`fetching ${labelOf(url)}`, fetching);
  }

  /** After the last frame, names the rules that matched no request, and what the page was still waiting for. */
  warnOfLeftovers(): void {
    for (const glob of this.proxy.rules.unusedSwaps())
      this.warn('no-match', `--swap "${glob}" matched no request. --verbose lists the requests.`);
    this.timing.warnOfLeftovers();
  }

  /** Text that may quote the page, without what is redacted. */
  redacted(text: string): string {
    return this.redaction?.hide(text) ?? text;
  }

  warn(code: WarningCode, given: string): void {
    const message = this.redacted(given);
    if (code === 'page-error') this.lastError = message;
    this.job.warn(code, message);
  }

  sayWaiting(message: string | undefined): void {
    this.job.sayWaiting(message && this.redacted(message));
  }

  /** Stops the browser. */
  close(): Promise<void> {
    return this.job.end();
  }

  private get tab(): Tab {
    return this.tabs.current;
  }

  private get timing(): ServerTiming {
    return this.proxy.timing!;
  }

  /** If the tab closes during `work`, repeats `work` in the tab that opened it. */
  private async inOpenTab<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      const { tab } = this;
      try {
        return await work();
      } catch (error) {
        if (!tab.isClosed || !(await this.tabs.update(undefined, true))) throw error;
      }
    }
  }

  private async tick(request: TickRequest): Promise<void> {
    const { proxy } = this;
    const arrivals = await this.timing.arrivalsAt(request.time);
    this.time = proxy.scripts.pageTime = request.time;
    this.lastTick = request;
    for (const cookie of proxy.cookies.takeEnded(request.time)) await this.tab.deleteCookie(cookie);
    // As in a browser, a tab in the background runs its timers and is not drawn.
    const { time, hide } = request;
    await this.inBackground((tab) =>
      callMocks(tab, 'tick', { time, timersOnly: true, shown: false, hide, arrivals }),
    );
    await this.untilLoaded(arrivals, (given) =>
      callMocks(this.tab, 'tick', {
        ...request,
        arrivals: given,
        repaints: this.tab.repaints,
        animatedImages: proxy.images.urls(),
      }),
    );
  }

  private async inBackground(ask: (tab: Tab) => Promise<TickReport>): Promise<void> {
    for (const tab of this.tabs.background)
      await ask(tab).then(
        ({ notes }) => this.takeIn(notes),
        (error: Error) => (tab.isClosed ? undefined : Promise.reject(error)),
      );
  }

  private thenSettle(doing: string, work: Promise<unknown>): Promise<void> {
    const settle = (): Promise<void> => this.untilLoaded([], (given) => callMocks(this.tab, 'settle', given));
    return this.limit.apply(doing, work.then(settle));
  }

  /** No picture leaves this class without passing through here. */
  private async covered(image: Image): Promise<Image> {
    return this.redaction?.cover(image, this.scale) ?? image;
  }

  private async captureLoaded(): Promise<Image> {
    for (let round = 1; ; round++) {
      const image = await this.covered(await this.inOpenTab(() => this.tab.capture(this.mayDrawUnseen)));
      this.mayDrawUnseen = false;
      // Drawing can start loads of its own, and a browser may report a request late.
      if (this.tab.requests.activity === this.activitySeen || !this.lastTick) return image;
      if (round === MOST_LOAD_ROUNDS) return (this.warn('endless-loads', ENDLESS_LOADS), image);
      await this.limit.loadsEnded(this.tab);
      await this.tick(this.lastTick);
    }
  }

  /** Repeats `ask` until no load that the page started is still open, and it has had all that is due from servers. */
  private async untilLoaded(
    first: Arrival[],
    ask: (arrivals: Arrival[]) => Promise<TickReport>,
  ): Promise<void> {
    const { requests } = this.tab;
    for (let [round, arrivals] = [1, first]; ; round++) {
      const report = await this.inOpenTab(() => ask(arrivals));
      ({ watchedIsVisible: this.watchedIsVisible, pageScale: this.pageScale } = report);
      this.takeIn(report.notes);
      const wantsRoots = report.notes.some((note) => 'hiddenRoots' in note);
      if (wantsRoots) await this.tab.handOverRoots(`${MOCKS}?.hiddenRoots`);
      if (report.leaving) await sleep(NAVIGATION_GRACE_MS);
      const { expectedTab } = this;
      this.expectedTab = undefined;
      const isOtherTab = await this.tabs.update(expectedTab, this.time - this.inputAt <= ACTIVATION_MS);
      this.mayDrawUnseen ||= isOtherTab;
      arrivals = await this.timing.arrivalsAt(this.time);
      if (arrivals.length > 0) await this.inBackground((tab) => callMocks(tab, 'settle', arrivals));
      const isAtRest = !isOtherTab && !report.leaving && !wantsRoots && arrivals.length === 0;
      if (isAtRest && requests.activity === this.activitySeen) return;
      // What is due holds the clock only once the page has been told of it.
      if (arrivals.length > 0 && round < MOST_LOAD_ROUNDS) continue;
      await this.limit.loadsEnded(this.tab);
      this.activitySeen = requests.activity;
      // The browser may draw what has loaded between two calls, and capture routes do not notice such a change.
      this.mayDrawUnseen = true;
      if (round === MOST_LOAD_ROUNDS) return this.warn('endless-loads', ENDLESS_LOADS);
    }
  }

  private takeIn(notes: TickReport['notes']): void {
    for (const note of notes) {
      if ('warning' in note) this.warn(note.warning.code, note.warning.message.replaceAll(LOCAL_ORIGIN, ''));
      else if ('effect' in note) this.effects.add(note.effect);
      else if ('opensTab' in note) this.expectedTab = note.opensTab;
      else if ('sound' in note) this.soundtrack.add(note.sound);
      else if ('cookie' in note) this.proxy.cookies.note(note.cookie);
      else if ('missingGlyph' in note) this.warn('missing-font', missingGlyphWarning(note.missingGlyph));
      else if ('drewFromCrypto' in note) this.drewFromCrypto = true;
      else if ('unseenDrawing' in note) this.mayDrawUnseen = true;
      else if ('missingEffect' in note)
        this.warn('missing-effect', missingEffectWarning(note.missingEffect, this.tab));
    }
  }
}

function missingEffectWarning(effect: string, { name }: Tab): string {
  return `The page's ${effect} is missing from the frames, because capture by ${name} does not draw it. Use --browser chrome, or Firefox on this machine without --alpha and with a whole --scale.`;
}
