import type { ClockedPage } from '../clocked-page/index.js';
import type { Target } from '../mocks/protocol.js';
import { frameCount, frameTime, perSecond, type Rate } from '../system/rate.js';
import { Timeline } from '../system/timeline.js';
import { revealCropped } from './crop-target.js';
import { AutoZoom } from './cues/auto-zoom.js';
import { WaitingCards, type Card } from './cues/cards.js';
import { Overlay } from './cues/overlay.js';
import { PressedKeys } from './cues/pressed-keys.js';
import { FrameClock, type NormalRun, type Pace } from './frame-clock.js';
import { chooseSpan } from './length.js';
import { FrameMaker, type PageFrame } from './page-frames.js';
import { drawnLooks, hasCanvas, hasSteps, type Looks, type Request } from './request.js';
import { checkSelectors, checkTarget, warnOfUnmatched } from './selectors.js';
import { stepFailure } from './step-failure.js';
import { StepContext } from './steps/context.js';
import { STEPS, type ReadStep } from './steps/index.js';
import { nameOfStep } from './steps/origin.js';
import { Transcript } from './transcript.js';
import { typedAround } from './typed-text.js';

export type Frames<Result = void> = AsyncGenerator<PageFrame, Result, void>;

export interface PlayOptions {
  /** By default `--fps`. */
  rate?: Rate;
  takesOneFrame?: boolean;
  /** No more pictures are taken once the page has to keep pace with a server. */
  yieldsToServers?: boolean;
  /** Is told the page time, in seconds, of each frame that is left to the second pass. */
  onTiming?: (seconds: number) => void;
  /** Is told of each frame that `crop` holds back until the end. */
  onKept?: (frame: PageFrame) => void;
  /** Other players give some of the frames, so `crop` is left to the caller. */
  isShared?: boolean;
  /** Lets real time pass. */
  beforeTick?: () => Promise<void>;
}

/** Plays a request on a page. Nothing happens unless the caller asks for the next frame. */
export class Playthrough {
  readonly rate: Rate;
  readonly transcript: Transcript;
  private readonly looks: Looks | undefined;
  private readonly overlay: Overlay;
  private readonly maker: FrameMaker;
  /** Frames in a second of page time. */
  private readonly framesPerSecond: number;
  /** Undefined during the set-up. */
  private clock: FrameClock | undefined;
  /** The steps that the end of the recording has left undone. */
  private readonly cutOff: ReadStep[] = [];
  private readonly cards: WaitingCards;
  private setUpTicks = 0;
  private firstWanted = 0;
  /** The latest frame shows what the steps have done so far. */
  private isResultShown = true;
  /** `zoom: auto` was not at rest in the latest frame. */
  private isZoomShown = false;

  constructor(
    readonly page: ClockedPage,
    readonly request: Request,
    private readonly options: PlayOptions = {},
  ) {
    const { settings } = request;
    this.rate = options.rate ?? settings.fps;
    this.cards = new WaitingCards(frameTime(1, this.rate));
    this.transcript = new Transcript(this.rate, () => ({
      frame: this.clock?.position ?? 0,
      isOver: this.clock?.isOver ?? false,
    }));
    this.looks = drawnLooks(request);
    const hasCamera = this.looks && hasCanvas(this.looks);
    this.overlay = new Overlay(page.viewport, page.hasTouch, this.looks?.followsPointer, hasCamera);
    this.maker = new FrameMaker(page, request, this.overlay, this.rate, () => this.clock?.count ?? Infinity);
    this.framesPerSecond = perSecond(this.rate) / settings.speed;
  }

  /** How many frames are recorded so far. */
  get frames(): number {
    return this.clock?.frames ?? 0;
  }

  get normalRuns(): NormalRun[] {
    return this.clock?.normalRuns ?? [];
  }

  get isTimingServer(): boolean {
    return this.options.yieldsToServers === true && this.page.hasBeenLive;
  }

  /** Frames before `index` are played without being pictured or yielded. */
  skipTo(index: number): void {
    this.firstWanted = index;
  }

  /** Does the set-up, unless that is done. It yields only the screenshots of its steps. */
  async *start(): Frames {
    if (this.clock) return;
    const { page, request, looks, overlay, rate } = this;
    const { hide, selector, until } = request.settings;
    for (const { flag, given } of request.setup)
      if (flag) await checkTarget(page, flag, given.target as Target);
    await checkSelectors(page, '--hide', hide);
    await checkSelectors(page, '--selector', [selector]);
    await checkSelectors(page, '--until', [until]);
    for (const step of request.setup) yield* this.play(step, false);
    if (selector) await page.ask(`scrolling to "${selector}"`, 'locate', selector, true);
    if (request.crop) await revealCropped(page, request.crop.to);
    page.hidden = hide;
    page.watched = until;

    const { takesOneFrame = false, beforeTick } = this.options;
    const { start, duration } = await chooseSpan(page, request, takesOneFrame);
    const timeline = new Timeline({ ...request.settings, rate, start });
    const count = frameCount(duration, rate);
    this.clock = new FrameClock(page, { timeline, count, takesInput: hasSteps(request), beforeTick });
    this.isResultShown = true;
    if (looks?.keys) overlay.keys = new PressedKeys(looks.keys === 'all');
    if (looks?.zoomsByItself) overlay.autoZoom = new AutoZoom(page.viewport, overlay.hasCamera);
  }

  /** The frames that a step takes, and then its value. The whole step is done, even if the recording ends meanwhile. */
  async *perform(step: ReadStep): Frames<unknown> {
    yield* this.start();
    return yield* this.play(step, false);
  }

  /** The frames that are still due: those of the request's own steps, and those up to the end. */
  async *rest(): Frames {
    yield* this.start();
    const clock = this.clock!;
    for (const step of this.request.steps) {
      if (clock.isOver) this.cutOff.push(step);
      else yield* this.play(step, true);
    }
    // A last step that takes no time still gets its result shown, and the video ends zoomed out so that it can loop.
    const isDue = (): boolean =>
      clock.count < Infinity || clock.frames === 0 || !this.isResultShown || this.isZoomShown;
    // A film that ends on a card stays on it until the last line is over.
    if (!this.cards.isEmpty && !isDue())
      this.cards.lengthen(clock.standStill(this.transcript.framesToSpeak()));
    for (; !clock.isOver && (isDue() || this.transcript.framesToSpeak() > 0); this.isResultShown = true)
      yield* this.endFrame('normal');
    const returning = this.request.looks?.isSeamless ? clock.endAfter(this.maker.returnFrames) : 0;
    if (!this.cards.isEmpty) this.cards.lengthen(clock.standStill(returning));
    while (returning > 0 && !clock.isOver) yield* this.endFrame('normal');
    if (!this.cards.isEmpty && !this.isTimingServer) {
      await this.page.advanceTo('after the last card', this.page.time, { shown: true });
      yield* this.cardFrames(await this.maker.take('after the last card', this.frames), false);
    }
    this.warnOfCutOff();
    if (!this.options.takesOneFrame)
      for (const loss of this.transcript.losses()) this.page.warn('step-incomplete', loss);
  }

  /** Call this after the last frame. */
  warnOfUnmatched(): Promise<void> {
    return warnOfUnmatched(this.page, this.clock!.hasSeenUntil ? undefined : this.request.settings.until);
  }

  /** `--until` and a single picture are meant to end a recording early, and a shorter `wait` loses nothing. */
  private warnOfCutOff(): void {
    const [first, ...later] = this.cutOff.filter(({ name }) => name !== 'wait');
    if (!first || this.clock!.hasSeenUntil || this.options.takesOneFrame) return;
    const others =
      later.length > 0
        ? `, nor ${later.length === 1 ? 'the step' : `the ${later.length} steps`} after it`
        : '';
    this.page.warn(
      'step-incomplete',
      `${nameOfStep(first)} was not finished when the duration ended the recording${others}. Raise the duration, or leave it out.`,
    );
  }

  private async *play(step: ReadStep, stopsAtEnd: boolean): Frames<unknown> {
    const { page, clock, request } = this;
    const { name, given, label, flag, failedAfter } = step;
    const framesPerSecond = clock ? this.framesPerSecond : request.settings.refresh;
    const timing = { isRecorded: clock !== undefined, framesPerSecond, typingSpeed: request.typingSpeed };
    // --click leaves the drawn pointer where it is.
    const overlay = flag ? new Overlay(page.viewport, page.hasTouch) : this.overlay;
    const context = new StepContext(step, page, overlay, timing, this.transcript);
    page.redaction?.expectTyping(typedAround(step, request.steps));
    const acting = STEPS[name].perform(context, given);
    await clock?.approach();
    if (clock && !clock.isOver) this.transcript.begin('step', label, step);
    let [paces, lastPace] = [0, 'skipped' as Pace];
    try {
      while (!(stopsAtEnd && clock!.isOver)) {
        await clock?.approach();
        let next;
        try {
          next = await acting.next();
        } catch (error) {
          if (failedAfter !== undefined) break;
          throw await stepFailure(error, step, paces, page, request.failurePicture);
        }
        if (next.done) return next.value;
        if (typeof next.value === 'object' && 'card' in next.value) this.showCard(next.value.card, step);
        else if (typeof next.value === 'object') {
          if (!this.isTimingServer)
            yield {
              ...(await this.maker.take('taking the picture', this.frames, next.value.still)),
              ...next.value,
            };
        } else if (paces++ === failedAfter) break;
        else if (clock) yield* this.endFrame((lastPace = next.value));
        else await this.setUpTick(step);
      }
      if (stopsAtEnd && !(await context.endsNow(acting))) this.cutOff.push(step);
      return undefined;
    } finally {
      await acting.return(undefined);
      this.transcript.end('step');
      overlay.autoZoom?.endStep();
      // waitFor, expect and eval end when something has happened that no frame has shown yet.
      const isShown = lastPace !== 'skipped' && !/^(waitFor|expect|eval)$/.test(name);
      // The last frame of a fast wait stands for those that it skips. Older baselines have one more.
      const isFastWait =
        name === 'wait' && paces >= Number(given.speed) && request.baselineFrames !== this.frames + 1;
      if (paces > 0 || !/^(screenshot|chapter|say)$/.test(name))
        this.isResultShown = isShown || isFastWait || name === 'card';
    }
  }

  /** In the set-up, page time moves only while a step waits. */
  private async setUpTick({ label }: ReadStep): Promise<void> {
    const doing = `during ${label.slice(0, 200)}`;
    if (this.setUpTicks === 0) await this.page.advanceTo(doing, 0);
    await this.page.advanceTo(doing, (++this.setUpTicks * 1000) / this.request.settings.refresh);
  }

  private async *endFrame(pace: Pace): Frames {
    const { overlay, frames: index } = this;
    const seconds = 1 / this.framesPerSecond;
    // A caption that a card has covered shows again.
    if (overlay.caption) this.transcript.resume('caption');
    // The zoom moves before the frame, as the pointer does, or it would lag behind the pointer.
    if (pace !== 'skipped') overlay.autoZoom?.pass(seconds);
    this.isZoomShown = overlay.autoZoom?.isAtRest === false;
    const isWanted = (): boolean => this.frames >= this.firstWanted && !this.isTimingServer;
    const take = (doing: string): Promise<PageFrame> | undefined =>
      isWanted() ? this.maker.take(doing, this.frames) : undefined;
    const frame = await this.clock!.endFrame(pace, isWanted() ? take : undefined);
    if (pace !== 'skipped') overlay.pass(seconds);
    if (this.isTimingServer) this.options.onTiming?.(this.page.time / 1000);
    if (this.frames > index) yield* this.cardFrames(frame, true);
    if (frame) yield frame;
  }

  private showCard(card: Card, step: ReadStep): void {
    const { clock, overlay } = this;
    if (!clock || !this.looks) return;
    const [first, wanted] = [clock.frames, Math.max(1, Math.round(card.duration * perSecond(this.rate)))];
    this.transcript.end('caption');
    this.cards.add(card, first, clock.standStill(wanted));
    if (clock.frames < first + wanted) this.cutOff.push(step);
    // Ripples, key caps and an automatic zoom come to their end behind the card.
    overlay.autoZoom?.pass(card.duration);
    overlay.pass(card.duration);
    this.isZoomShown = false;
  }

  /** Without `next`, the page's frame after the cards was not wanted, and so neither are theirs. */
  private *cardFrames(next: PageFrame | undefined, pageFollows: boolean): Generator<PageFrame> {
    for (const [index, card] of this.cards.takeAll(pageFollows))
      if (next && index >= this.firstWanted)
        yield this.maker.frameAt(index, next.picture, { ...next.cues, card });
  }
}
