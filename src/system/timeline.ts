import { frameTime, perSecond, type Rate } from './rate.js';

export interface TimelineSettings {
  rate: Rate;
  speed: number;
  refresh: number;
  /** Seconds that are played before frame 0. */
  start: number;
}

export interface Tick {
  /** Seconds of page time since the end of set-up. */
  seconds: number;
  /** The index of the frame that falls on this tick, if any. Negative during `start`, which is not recorded. */
  frame?: number;
}

const ROUNDING_ERROR = 1e-9;

/** When frames are taken, and when the page is refreshed between them. */
export class Timeline {
  readonly ticksPerFrame: number;

  constructor(private readonly settings: TimelineSettings) {
    const { rate, speed, refresh } = settings;
    this.ticksPerFrame = Math.max(1, Math.round((refresh * speed) / perSecond(rate)));
  }

  /** All ticks from time 0, without end. */
  *ticks(): Generator<Tick, never> {
    for (let index = 0; ; index++) yield* this.ticksUpTo(index);
  }

  /** The ticks after frame `index - 1`, up to and including frame `index`. For frame 0, all ticks from time 0. */
  *ticksUpTo(index: number): Generator<Tick> {
    const last = index * this.ticksPerFrame;
    let first = last - this.ticksPerFrame + 1;
    if (index === 0) {
      // Count back from frame 0, so that a `start` that falls on a frame gives the same ticks as a run without it.
      first = -Math.floor(this.settings.start / this.span(1) + ROUNDING_ERROR) + 0;
      if (this.tickAt(first).seconds > ROUNDING_ERROR) yield { seconds: 0 };
    }
    for (let tick = first; tick <= last; tick++) yield this.tickAt(tick);
  }

  private tickAt(tick: number): Tick {
    const seconds = Math.max(0, this.settings.start + this.span(tick));
    return tick % this.ticksPerFrame === 0 ? { seconds, frame: tick / this.ticksPerFrame } : { seconds };
  }

  private span(ticks: number): number {
    return frameTime(ticks / this.ticksPerFrame, this.settings.rate) * this.settings.speed;
  }
}
