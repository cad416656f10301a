import type { ClockedPage } from '../clocked-page/index.js';
import type { Settings } from '../options/schema.js';
import { frameCount, frameTime, type Rate } from '../system/rate.js';
import { Timeline, type Tick } from '../system/timeline.js';
import { pictureResizer, pictureTaker, type Picture } from './capture.js';
import { chooseSpan } from './length.js';
import { SetUp, type SetUpAction } from './set-up.js';

/** Its image is the same object as in the frame before, if the browser knows that nothing changed. */
export interface CapturedFrame extends Picture {
  index: number;
  /** How many there are expected to be. */
  total: number;
  /** Steps set the length, so there may be more than `total`. */
  isEstimate: boolean;
  /** Seconds into the output. */
  time: number;
}

/** Where a recording's pictures go. */
export interface FrameSink {
  /** The page stays at the frame's time until this resolves. */
  add(frame: CapturedFrame): Promise<void>;
  /** Which frames to capture. The page plays through the others. */
  wants?(index: number): boolean;
  keepScreenshot?(path: string, png: Buffer): void;
  beforeTick?(): Promise<void>;
  /** A scene's step begins on this frame. */
  onStep?(label: string, frame: number): void;
  /** It needs no frame after the first. */
  readonly takesOneFrame?: boolean;
}

/** In a wait that is played fast, most frames of the page are `skipped`, and the rest are `fast`. */
export type Pace = 'normal' | 'fast' | 'skipped';

/** Frames that follow each other at the normal pace. */
export interface NormalRun {
  firstFrame: number;
  frames: number;
  /** The page time of its first frame, in milliseconds. */
  beganAt: number;
}

/** Moves a page from frame to frame. Between two calls, the next frame's timers have run and it is not yet drawn. */
export class FrameLoop {
  readonly setUp: SetUp;
  readonly takePicture: (doing: string) => Promise<Picture>;
  /** Gives a picture its final form. */
  decorate: (picture: Picture) => Promise<Picture>;
  readonly normalRuns: NormalRun[] = [];
  /** How many frames are done. */
  frames = 0;
  /** `--duration` or `--until` has ended the recording. */
  isOver = false;
  /** Time goes on after that, but no frame is captured. */
  playsOn = false;
  private ticks!: Iterator<Tick, never>;
  private next!: { time: number; frame: { index: number; seconds: number } };
  private origin = 0;
  private count = Infinity;
  private expectedFrames: number | undefined;

  constructor(
    readonly page: ClockedPage,
    private readonly settings: Settings,
    actions: SetUpAction[],
    readonly rate: Rate,
    readonly sink: FrameSink,
  ) {
    this.setUp = new SetUp(page, settings, actions);
    this.takePicture = pictureTaker(page, settings);
    this.decorate = pictureResizer(settings);
  }

  /** No more frames are due, unless steps go on. */
  get isComplete(): boolean {
    return this.isOver || (this.count === Infinity && this.frames > 0);
  }

  /** Ends the set-up, and goes to the first frame. A caller with steps says how many frames they should take. */
  async start(expectedFrames?: number): Promise<void> {
    const { page, settings, rate } = this;
    await this.setUp.finish();
    const { takesOneFrame } = this.sink;
    const { start, duration } =
      takesOneFrame || (expectedFrames !== undefined && settings.duration === undefined)
        ? { start: settings.start ?? 0, duration: takesOneFrame ? 0 : Infinity }
        : await chooseSpan(page, settings);
    this.ticks = new Timeline({ ...settings, rate, start }).ticks();
    this.count = frameCount(duration, rate);
    this.expectedFrames = expectedFrames;
    this.origin = page.time;
    await this.goToNextFrame();
  }

  /** Draws the frame, captures it, and goes to the next. */
  async endFrame(pace: Pace = 'normal'): Promise<void> {
    const { page, sink, doing } = this;
    const { time, frame } = this.next;
    const index = this.frames;
    const isRecorded = frame.index >= 0 && !this.isOver && pace !== 'skipped';
    const shown = isRecorded && (sink.wants?.(index) ?? true);
    await page.advanceTo(doing, time, { frame, shown });
    if (shown) {
      const picture = await this.decorate(await this.takePicture(doing));
      const total = this.count === Infinity ? Math.max(this.expectedFrames!, index + 1) : this.count;
      await sink.add({
        ...picture,
        index,
        total,
        isEstimate: this.count === Infinity,
        time: frameTime(index, this.rate),
      });
    }
    if (isRecorded) {
      if (pace === 'normal') this.noteNormalFrame(time);
      this.isOver = ++this.frames === this.count || page.watchedIsVisible;
      if (this.isOver) await this.warnOfUnusedOptions();
    }
    if (!this.isOver || this.playsOn) await this.goToNextFrame();
  }

  /** Records the frames that are still due. */
  async finish(): Promise<void> {
    while (!this.isComplete) await this.endFrame();
    if (!this.isOver) await this.warnOfUnusedOptions();
  }

  private get doing(): string {
    return `on frame ${this.frames}`;
  }

  private noteNormalFrame(time: number): void {
    const run = this.normalRuns.at(-1);
    if (run && run.firstFrame + run.frames === this.frames) run.frames++;
    else this.normalRuns.push({ firstFrame: this.frames, frames: 1, beganAt: time });
  }

  private async goToNextFrame(): Promise<void> {
    for (;;) {
      const { seconds, frame: index } = this.ticks.next().value;
      const time = this.origin + seconds * 1000;
      await this.sink.beforeTick?.();
      if (index === undefined) {
        await this.page.advanceTo(this.doing, time);
        continue;
      }
      this.next = { time, frame: { index, seconds } };
      // Input comes after a tick's timers and before its animation frame callbacks, as in a browser.
      if (this.expectedFrames !== undefined)
        await this.page.advanceTo(this.doing, time, { timersOnly: true });
      return;
    }
  }

  private async warnOfUnusedOptions(): Promise<void> {
    const { page, settings } = this;
    if (settings.until && !page.watchedIsVisible)
      page.warn('no-match', `--until "${settings.until}" did not appear. Raise --duration to wait longer.`);
    for (const glob of page.unusedSwaps())
      page.warn('no-match', `--swap "${glob}" matched no request. --verbose lists the requests.`);
    for (const selector of await page.ask('after the last frame', 'unmatchedHides'))
      page.warn('no-match', `--hide "${selector}" matched nothing.`);
  }
}
