import { nativeAccessor } from '../patch.js';
import type { Playback, PlayState } from './playback.js';

const { prototype } = Animation;
const { cancel, finish, pause, play } = prototype;
const { getComputedTiming } = AnimationEffect.prototype;
export const native = {
  rate: nativeAccessor(prototype, 'playbackRate'),
  time: nativeAccessor(prototype, 'currentTime'),
  start: nativeAccessor(prototype, 'startTime'),
  state: nativeAccessor(prototype, 'playState'),
  timeline: nativeAccessor(prototype, 'timeline'),
  timelineTime: nativeAccessor(AnimationTimeline.prototype, 'currentTime'),
};

/** Added to the time because Chrome counts in seconds, where 0.3 falls just short of a `steps()` edge at 300 ms. */
const NUDGE_MS = 0.001;
/** Too slow to move, but unlike 0 it has a direction. `FURTHEST_START_MS` is the earliest start that Firefox accepts. */
const NEAR_ZERO_RATE = 1e-6;
const FURTHEST_START_MS = 1e12;
/** Real time would need a quarter of an hour to drift this far at `NEAR_ZERO_RATE`. */
const DRIFT_MARGIN_MS = 1;
/** Chrome's timeline can step back between a task and a frame. This margin keeps a finished animation finished. */
const PAST_END_MS = 0.01;
/**
 * When a transition interrupts another, Firefox computes its start value from real time. Firefox does so only on the
 * document's own timeline, so `moveOffRealTime` moves transitions to a second one.
 */
const secondTimelines = new WeakSet<AnimationTimeline>();
let second: { timeline: DocumentTimeline; beside: DocumentTimeline } | undefined;

export function moveOffRealTime(animation: Animation): void {
  const { timeline: own } = document;
  if (!(animation instanceof CSSTransition) || native.timeline.get(animation) !== own) return;
  if (second?.beside !== own) second = { timeline: new DocumentTimeline(), beside: own };
  secondTimelines.add(second.timeline);
  native.timeline.set(animation, second.timeline);
}

/** The timeline that the page should see, which is never the second one. */
export function timelineOf(animation: Animation): AnimationTimeline | null {
  const timeline = native.timeline.get(animation);
  return timeline && secondTimelines.has(timeline) ? document.timeline : timeline;
}

/**
 * The browser's side of an animation, which draws and sends the events. It is held at a rate of 0 and moved by seeking,
 * because `pause()` would stop the page's `animation-play-state` from working.
 */
export class NativeAnimation {
  end = 0;
  private activeFrom = 0;
  private activeUntil = 0;
  private iteration: number | null | undefined;
  private localTime = 0;
  /** The state that this class last set. If the native state differs, a style changed it. */
  private state: PlayState = 'idle';
  private rate: number;

  constructor(private readonly animation: Animation) {
    this.rate = native.rate.get(animation);
  }

  /** When this changes, the browser has an event to send. */
  get eventState(): string {
    const { localTime: time, activeFrom, activeUntil } = this;
    return `${this.state} ${time < activeFrom ? 'before' : time >= activeUntil ? 'after' : 'active'} ${this.iteration}`;
  }

  /** Reads the native timing again. Returns the new state if a style has changed it. */
  inspect(state: PlayState = native.state.get(this.animation)): PlayState | undefined {
    const { animation, state: before } = this;
    this.state = state;
    const timing = animation.effect ? getComputedTiming.call(animation.effect) : {};
    this.end = Number(timing.endTime ?? 0);
    this.activeFrom = timing.delay ?? 0;
    this.activeUntil = Math.min(this.end, this.activeFrom + Number(timing.activeDuration ?? 0));
    this.iteration = timing.currentIteration;
    this.localTime = Number(timing.localTime);
    const isPlaying = (state: PlayState): boolean => state === 'running' || state === 'finished';
    return this.state === before || (isPlaying(this.state) && isPlaying(before)) ? undefined : this.state;
  }

  /** Puts the native animation in a state. `rate` is the playback rate that the page sees. */
  show(state: PlayState, time: number | null, rate: number): void {
    const { animation, state: before, rate: rateBefore } = this;
    this.state = state;
    if (state === 'idle') return before === 'idle' ? undefined : cancel.call(animation);
    if (time === null) return this.showNoTime();
    if (state === 'finished') {
      this.setRate(nearZeroRate(time, rate));
      this.startAt(-(time + Math.sign(rate) * PAST_END_MS) / this.rate);
    } else {
      if (before !== state) this.setRate(0);
      if (state === 'paused' && before !== 'paused') pause.call(animation);
      if (state === 'running' && (before === 'paused' || before === 'idle')) play.call(animation);
      // Ends the pending native play, during which Chrome sends no event and Firefox counts real time.
      if (state === 'running' && native.start.get(animation) === null) this.startAt(0);
      this.setRate(state === 'paused' ? nearZeroRate(time, rate) : this.rateWhileRunning(time, rate));
    }
    const shown = state !== 'finished' ? time : rate > 0 ? Math.max(time, this.end) : Math.min(time, 0);
    // Chrome applies a new rate or state only when the time changes, so seek away and back.
    native.time.set(animation, shown + (state === 'finished' ? 1 : -1) * (Math.sign(rate) || 1));
    if (this.rate !== rateBefore && animation.effect) getComputedTiming.call(animation.effect);
    native.time.set(animation, shown);
    // Seeking an animation that has no timeline pauses it.
    if (!animation.timeline) this.state = native.state.get(animation);
  }

  /** Seeks the native animation without letting it finish. */
  showTime(time: number, rate: number): void {
    this.setRate(this.rateWhileRunning(time, rate));
    const nudged = rate > 0 ? Math.min(time + NUDGE_MS, Math.max(time, this.end)) : time;
    native.time.set(this.animation, nudged);
  }

  /** Makes the browser send the `finish` event, even if the page then plays the animation again. */
  finishAtOnce(time: number, rate: number): void {
    this.setRate(nearZeroRate(time, rate));
    finish.call(this.animation);
  }

  /** Hands the animation back to the browser with the page's time and rate, for a scroll-driven timeline. */
  release({ time, rate }: Playback): void {
    this.setRate(rate);
    if (time !== null) native.time.set(this.animation, time);
  }

  /** For an animation that has a start time but no timeline, and so no current time. */
  private showNoTime(): void {
    this.setRate(1);
    native.start.set(this.animation, 0);
    this.state = native.state.get(this.animation);
  }

  private startAt(fromNow: number): void {
    const now = this.animation.timeline && native.timelineTime.get(this.animation.timeline);
    if (now !== null) native.start.set(this.animation, Number(now) + fromNow);
  }

  private rateWhileRunning(time: number, rate: number): number {
    const { activeFrom, activeUntil, end } = this;
    if (rate === 0 || (rate > 0 ? time > end : time <= 0)) return 0;
    // At a rate of 0, the browser omits a delayed animation from `getAnimations()` and assumes it runs forwards.
    const isWaiting =
      rate > 0
        ? time < Math.min(activeFrom, end) - DRIFT_MARGIN_MS
        : time >= activeUntil || time === activeFrom;
    return isWaiting ? nearZeroRate(time, rate) : 0;
  }

  private setRate(rate: number): void {
    if (rate !== this.rate) native.rate.set(this.animation, (this.rate = rate));
  }
}

function nearZeroRate(time: number, rate: number): number {
  return Math.sign(rate) * Math.max(NEAR_ZERO_RATE, Math.abs(time) / FURTHEST_START_MS);
}
