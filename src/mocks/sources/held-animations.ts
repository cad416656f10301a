import type { Clock } from '../clock/clock.js';
import { SAME_INSTANT } from '../clock/scheduler.js';
import { nativeAccessor } from '../patch.js';

export const nativeRate = nativeAccessor(Animation.prototype, 'playbackRate');
export const nativeTime = nativeAccessor(Animation.prototype, 'currentTime');
export const nativeStart = nativeAccessor(Animation.prototype, 'startTime');
const { finish } = Animation.prototype;

/** Chrome counts in seconds, where 0.3 falls just short of a step that is due at 300 ms. */
const NUDGE_MS = 0.001;
const FAR_PAST_MS = 1e9;
/**
 * Firefox starts a transition that interrupts another from that one's start time and rate, so at a rate
 * of 0 it would jump back. There a transition creeps instead, and is kept just short of its end.
 */
const CREEP = { isNeeded: 'mozInnerScreenX' in self, rate: 1e-7, longestMs: 600_000, shortOfEndMs: 0.01 };

interface Held {
  /** The playback rate as the page knows it. */
  rate: number;
  time: number;
  /** Its state, phase and iteration; when this changes, the browser owes the page an event. */
  stage: string;
}

/**
 * Holds animations at a real playback rate of 0 and sets their time. Unlike `pause()`, that leaves
 * `playState` and `animation-play-state` to the page. An idle or finished animation is not held.
 */
export class HeldAnimations {
  private readonly held = new Map<Animation, Held>();
  /** Where each known animation was when it was let go, in case a change of timing revives it. */
  private readonly resting = new WeakMap<Animation, { time: number; at: number; stage: string }>();

  constructor(private readonly clock: Clock) {}

  rateOf(animation: Animation): number {
    return this.held.get(animation)?.rate ?? nativeRate.get(animation);
  }

  timeOf(animation: Animation): CSSNumberish | null {
    const held = animation.playState === 'idle' ? undefined : this.held.get(animation);
    return held ? Math.round(held.time * 1e6) / 1e6 : nativeTime.get(animation);
  }

  /** Takes hold of an animation that the browser started, undoing the real time that it has run. */
  adopt(animation: Animation): void {
    if (this.held.has(animation) || !followsTime(animation) || animation.playState === 'idle') return;
    const rest = this.resting.get(animation);
    const rate = nativeRate.get(animation);
    const time = rest ? rest.time + (this.clock.now - rest.at) * rate : 0;
    const isOver = rate < 0 ? time <= SAME_INSTANT : time >= endOf(animation) - SAME_INSTANT;
    if (rest && isOver && animation.playState === 'finished') return;
    nativeTime.set(animation, time);
    this.hold(animation, nativeRate.get(animation));
  }

  /** Lets the page act on the animation at its true rate, then holds it again. */
  act<Result>(animation: Animation, action: () => Result, rateAfter?: number): Result {
    this.release(animation);
    try {
      const result = action();
      // A pending change of rate cannot be read back, so it is applied at once.
      if (rateAfter !== undefined && followsTime(animation)) nativeRate.set(animation, rateAfter);
      return result;
    } finally {
      this.hold(animation, nativeRate.get(animation));
    }
  }

  move(elapsed: number): void {
    for (const [animation, held] of this.held) {
      if (animation.playState === 'idle' || !followsTime(animation)) this.release(animation);
      else if (animation.playState === 'running' && held.rate !== 0) {
        held.time += elapsed * held.rate;
        show(animation, held);
      }
    }
  }

  /** Finishes those that have reached their end, and asks for a real frame if any event is owed. */
  conclude(): void {
    for (const [animation, held] of this.held) {
      const stage = stageOf(animation);
      if (stage !== held.stage) this.clock.requestPaint();
      // Chrome shows the start of a CSS animation with a rate of 0 when a style pauses or resumes it.
      if (stage.split(' ')[0] !== held.stage.split(' ')[0] && animation.playState !== 'idle') {
        nativeTime.set(animation, held.time + 1);
        show(animation, held);
      }
      held.stage = stage;
      const remaining = held.rate > 0 ? endOf(animation) - held.time : held.time;
      if (animation.playState === 'running' && held.rate !== 0 && remaining <= SAME_INSTANT) {
        this.release(animation);
        finish.call(animation);
        anchorAtEnd(animation);
        this.clock.requestPaint();
      }
    }
  }

  private hold(animation: Animation, rate: number): void {
    if (!followsTime(animation)) return;
    const actual = Number(nativeTime.get(animation) ?? 0);
    const known = this.resting.get(animation)?.time ?? NaN;
    const time = Math.abs(actual - known) <= 3 * NUDGE_MS ? known : actual;
    const { playState } = animation;
    const stage = stageOf(animation);
    if (stage !== this.resting.get(animation)?.stage) this.clock.requestPaint();
    if (playState === 'finished') anchorAtEnd(animation);
    if (playState === 'idle' || playState === 'finished') {
      this.resting.set(animation, { time, at: this.clock.now, stage });
      return;
    }
    nativeRate.set(animation, creeps(animation, rate) ? CREEP.rate : 0);
    this.held.set(animation, { rate, time, stage });
  }

  private release(animation: Animation): void {
    const held = this.held.get(animation);
    if (!held) return;
    this.held.delete(animation);
    this.resting.set(animation, { time: held.time, at: this.clock.now, stage: held.stage });
    nativeRate.set(animation, held.rate);
  }
}

/** Chrome's timeline can step back between a task and a frame, which would set a finished animation running again. */
function anchorAtEnd(animation: Animation): void {
  const [start, time] = [nativeStart.get(animation), nativeTime.get(animation)];
  if (start === null) return;
  nativeStart.set(animation, Number(start) - FAR_PAST_MS);
  nativeTime.set(animation, time);
}

function show(animation: Animation, { time, rate }: Held): void {
  const latest = endOf(animation) - (creeps(animation, rate) ? CREEP.shortOfEndMs : 0);
  nativeTime.set(animation, rate < 0 ? Math.max(time, 0) : Math.min(time + NUDGE_MS, latest));
}

function creeps(animation: Animation, rate: number): boolean {
  return (
    CREEP.isNeeded && rate > 0 && animation instanceof CSSTransition && endOf(animation) < CREEP.longestMs
  );
}

/** False for scroll-driven animations, and for those with no timeline. */
export function followsTime({ timeline }: Animation): boolean {
  return Object.prototype.toString.call(timeline) === '[object DocumentTimeline]';
}

function endOf({ effect }: Animation): number {
  return Number(effect?.getComputedTiming().endTime ?? 0);
}

function stageOf(animation: Animation): string {
  const {
    localTime,
    delay = 0,
    activeDuration,
    currentIteration,
  } = animation.effect?.getComputedTiming() ?? {};
  const active = Number(localTime) - delay;
  const phase = active < 0 ? 'before' : active >= Number(activeDuration) ? 'after' : 'active';
  return `${animation.playState} ${phase} ${currentIteration}`;
}
