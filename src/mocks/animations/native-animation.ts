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

/** Chrome counts in seconds, where 0.3 falls just short of a step that is due at 300 ms. */
const NUDGE_MS = 0.001;
/** Too slow to matter, but with a direction. Firefox cannot hold a start time further back than `FURTHEST_START_MS`. */
const NEAR_ZERO_RATE = 1e-6;
const FURTHEST_START_MS = 1e12;
/** Real time would need a quarter of an hour to drift this far at `NEAR_ZERO_RATE`. */
const DRIFT_MARGIN_MS = 1;
/** Chrome's timeline can step back between a task and a frame, which must not set a finished animation running. */
const PAST_END_MS = 0.01;
/**
 * Firefox starts a transition that interrupts another from where that one's start time and rate put it in real time.
 * It does so only on the document's own timeline, so there transitions are moved to a second one.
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

/** As the page sees it. */
export function timelineOf(animation: Animation): AnimationTimeline | null {
  const timeline = native.timeline.get(animation);
  return timeline && secondTimelines.has(timeline) ? document.timeline : timeline;
}

/**
 * The browser's side of an animation: it draws, and sends the events. It is held at a rate of 0 and given its time.
 * Unlike `pause()`, that leaves `animation-play-state` to the page.
 */
export class NativeAnimation {
  end = 0;
  private activeFrom = 0;
  private activeUntil = 0;
  private iteration: number | null | undefined;
  private localTime = 0;
  /** The state that it was left in. Any other was caused by a style. */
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

  /** Reads its timing anew. Returns the state that a style has put it in since, if any. */
  inspect(): PlayState | undefined {
    const { animation, state: before } = this;
    this.state = native.state.get(animation);
    const timing = animation.effect ? getComputedTiming.call(animation.effect) : {};
    this.end = Number(timing.endTime ?? 0);
    this.activeFrom = timing.delay ?? 0;
    this.activeUntil = Math.min(this.end, this.activeFrom + Number(timing.activeDuration ?? 0));
    this.iteration = timing.currentIteration;
    this.localTime = Number(timing.localTime);
    const isPlaying = (state: PlayState): boolean => state === 'running' || state === 'finished';
    return this.state === before || (isPlaying(this.state) && isPlaying(before)) ? undefined : this.state;
  }

  /** Puts it in a state. `rate` is the page's. */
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
      // Chrome sends no event, and Firefox counts real time, while the browser's own play is pending.
      if (state === 'running' && native.start.get(animation) === null) this.startAt(0);
      this.setRate(state === 'paused' ? nearZeroRate(time, rate) : this.rateWhileRunning(time, rate));
    }
    const shown = state !== 'finished' ? time : rate > 0 ? Math.max(time, this.end) : Math.min(time, 0);
    // Chrome takes in a new rate or state only when it is next asked with another time.
    native.time.set(animation, shown + (state === 'finished' ? 1 : -1) * (Math.sign(rate) || 1));
    if (this.rate !== rateBefore && animation.effect) getComputedTiming.call(animation.effect);
    native.time.set(animation, shown);
    // With no timeline, giving it a time pauses it.
    if (!animation.timeline) this.state = native.state.get(animation);
  }

  /** Shows the time that it has played to, without finishing. */
  showTime(time: number, rate: number): void {
    this.setRate(this.rateWhileRunning(time, rate));
    const nudged = rate > 0 ? Math.min(time + NUDGE_MS, Math.max(time, this.end)) : time;
    native.time.set(this.animation, nudged);
  }

  /** Has the browser send the event of finishing, even if the page goes on to play it again. */
  finishAtOnce(time: number, rate: number): void {
    this.setRate(nearZeroRate(time, rate));
    finish.call(this.animation);
  }

  /** Gives the browser the page's own values, for a timeline that does not follow time. */
  release({ time, rate }: Playback): void {
    this.setRate(rate);
    if (time !== null) native.time.set(this.animation, time);
  }

  /** It has a start, but no timeline to count from it. */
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
    // At a rate of 0, the browser does not list one that has yet to start, and takes its direction for forwards.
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
