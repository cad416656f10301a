import type { ClockedPage } from '../clocked-page/index.js';
import type { Tick, Timeline } from '../system/timeline.js';

/** In a wait that is played fast, most frames of the page are `skipped`, and the rest are `fast`. */
export type Pace = 'normal' | 'fast' | 'skipped';

/** Frames that follow each other at the normal pace. */
export interface NormalRun {
  firstFrame: number;
  frames: number;
  /** The page time of its first frame, in milliseconds. */
  beganAt: number;
}

interface Course {
  timeline: Timeline;
  /** How many frames to record. Infinity if the steps set the length. */
  count: number;
  takesInput: boolean;
  beforeTick?: () => Promise<void>;
}

/** Moves a page from frame to frame, from where the set-up has left it, and counts the frames that are recorded. */
export class FrameClock {
  readonly normalRuns: NormalRun[] = [];
  /** How many frames are recorded so far. */
  frames = 0;
  /** A recorded frame has shown the `--until` element. */
  hasSeenUntil = false;
  /** How many frames there will be. Infinity while that is not known. */
  count: number;
  private stopsAtUntil = true;
  private readonly ticks: Iterator<Tick, never>;
  private readonly origin: number;
  private next: { time: number; frame: { index: number; seconds: number } } | undefined;

  constructor(
    private readonly page: ClockedPage,
    private readonly course: Course,
  ) {
    this.ticks = course.timeline.ticks();
    this.origin = page.time;
    this.count = course.count;
  }

  /** `--duration` or `--until` has ended the recording. Time can still pass, but no frame is recorded. */
  get isOver(): boolean {
    return this.frames === this.count || (this.hasSeenUntil && this.stopsAtUntil);
  }

  /** Counts frames in which page time stands still. Returns how many there is room for. */
  standStill(wanted: number): number {
    const frames = this.isOver ? 0 : Math.min(wanted, this.count - this.frames);
    this.frames += frames;
    return frames;
  }

  /** Lets the recording go on for this many frames, as far as `--duration` allows. Returns how many that is. */
  endAfter(frames: number): number {
    this.stopsAtUntil = false;
    this.count = Math.min(this.count, this.frames + frames);
    return this.count - this.frames;
  }

  /** The index of the next frame. Once that is approached, it is negative during `--start`. */
  get position(): number {
    return this.frames || Math.min(0, this.next?.frame.index ?? 0);
  }

  /** Plays up to the next frame, and stops short of drawing it. Does nothing if the page is there already. */
  async approach(): Promise<void> {
    const { page, course, doing } = this;
    while (!this.next) {
      const { seconds, frame: index } = this.ticks.next().value;
      const time = this.origin + seconds * 1000;
      await course.beforeTick?.();
      if (index === undefined) {
        await page.advanceTo(doing, time);
        continue;
      }
      // Input comes after a tick's timers and before its animation frame callbacks, as in a browser.
      if (course.takesInput) await page.advanceTo(doing, time, { timersOnly: true });
      this.next = { time, frame: { index, seconds } };
    }
  }

  /** Draws the next frame. If that is recorded, resolves to what `take` makes of it. */
  async endFrame<Taken>(
    pace: Pace,
    take?: (doing: string) => Promise<Taken> | undefined,
  ): Promise<Taken | undefined> {
    await this.approach();
    const [{ page, doing }, { time, frame }] = [this, this.next!];
    this.next = undefined;
    const isRecorded = frame.index >= 0 && !this.isOver && pace !== 'skipped';
    await page.advanceTo(doing, time, { frame, shown: isRecorded && take !== undefined });
    if (!isRecorded) return undefined;

    const taken = await take?.(doing);
    if (pace === 'normal') this.noteNormalFrame(time);
    this.frames++;
    this.hasSeenUntil ||= page.watchedIsVisible;
    return taken;
  }

  private get doing(): string {
    return `on frame ${this.frames}`;
  }

  private noteNormalFrame(time: number): void {
    const run = this.normalRuns.at(-1);
    if (run && run.firstFrame + run.frames === this.frames) run.frames++;
    else this.normalRuns.push({ firstFrame: this.frames, frames: 1, beganAt: time });
  }
}
