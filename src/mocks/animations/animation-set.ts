import type { Clock } from '../clock/clock.js';
import { ClockedAnimation } from './clocked-animation.js';
import { moveOffRealTime, native } from './native-animation.js';
import type { PlayState } from './playback.js';

const { prototype } = Animation;
const { addEventListener } = EventTarget.prototype;

/** False for scroll-driven animations, and for those with no timeline. */
export function followsTime({ timeline }: Animation): boolean {
  return Object.prototype.toString.call(timeline) === '[object DocumentTimeline]';
}

/** The time-based animations of one document. */
export class AnimationSet {
  private readonly known = new WeakMap<Animation, ClockedAnimation>();
  private readonly byEffect = new WeakMap<AnimationEffect, Animation>();
  private readonly live = new Set<ClockedAnimation>();
  /** Those that may be waiting to play or pause. Each start event ends their wait, so that must not look at all. */
  private readonly pending = new Set<ClockedAnimation>();
  /** Finished animations that may replace others. Their promises resolve after the browser has removed those. */
  private readonly covering: ClockedAnimation[] = [];

  constructor(private readonly clock: Clock) {}

  /**
   * Returns the up-to-date `ClockedAnimation`; a new one starts now. Updating makes the browser compute pending
   * styles, which can start transitions, so `mayUpdateStyles` is false where the native call would not do that.
   */
  get(animation: Animation, mayUpdateStyles = true, nativeState?: PlayState): ClockedAnimation | undefined {
    // An animation of another frame belongs to that frame's mock, which adopts it when a property is read.
    if (!Object.prototype.isPrototypeOf.call(prototype, animation)) return void animation.playState;
    let clocked = this.known.get(animation);
    if (
      clocked &&
      !mayUpdateStyles &&
      animation instanceof CSSTransition &&
      native.time.get(animation) !== null
    )
      return clocked;
    if (!clocked) {
      const mayGetTimeline = animation.timeline === null && !isFromStyle(animation);
      if (!followsTime(animation) && !mayGetTimeline) return undefined;
      this.known.set(animation, (clocked = new ClockedAnimation(animation, this.clock)));
      for (const type of ['remove', 'finish']) addEventListener.call(animation, type, this.resolveCovering);
    }
    if (animation.effect) this.byEffect.set(animation.effect, animation);
    clocked.catchUp(nativeState);
    if (clocked.isLive) this.live.add(clocked);
    if (clocked.playback.pending) this.pending.add(clocked);
    return clocked;
  }

  getAll(animations: Animation[]): void {
    const states = statesOf(animations);
    animations.forEach((animation, index) => this.get(animation, true, states[index]));
  }

  /** Freezes a new transition at its start. Unlike `get`, this does not make the browser compute pending styles. */
  stopIfNew(animation: CSSTransition): void {
    if (this.known.has(animation)) return;
    const { retargetsInRealTime } = this.clock.quirks;
    // A transition with no time was already replaced, by a listener for an earlier event of this frame.
    if (native.time.get(animation) === null) return retargetsInRealTime ? passStartOn(animation) : undefined;
    native.rate.set(animation, 0);
    native.time.set(animation, 0);
    if (retargetsInRealTime) moveOffRealTime(animation);
  }

  ownerOf(effect: AnimationEffect): Animation | undefined {
    return this.byEffect.get(effect);
  }

  change(clocked: ClockedAnimation, action: () => void): void {
    action();
    clocked.show();
    this.live.add(clocked);
    if (clocked.playback.pending) this.pending.add(clocked);
  }

  forget(clocked: ClockedAnimation): void {
    this.known.delete(clocked.animation);
    this.live.delete(clocked);
  }

  /** Call this before time moves, so that a play or a pause counts from when the page asked for it. */
  endPending(): void {
    for (const clocked of this.pending) {
      this.pending.delete(clocked);
      if (!this.live.has(clocked) || !clocked.playback.pending) continue;
      clocked.catchUp();
      clocked.playback.becomeReady();
    }
  }

  /** Finds animations that a style has cancelled. The browser no longer lists them, and a seek would revive them. */
  prepareToMove(): void {
    for (const clocked of this.live) if (native.state.get(clocked.animation) === 'idle') clocked.catchUp();
    for (const clocked of this.live) if (clocked.playback.pending) this.pending.add(clocked);
    this.endPending();
  }

  move(): void {
    for (const clocked of this.live) clocked.move();
  }

  refresh(): void {
    this.resolveCovering();
    const live = [...this.live];
    const states = statesOf(live.map(({ animation }) => animation));
    for (const [index, clocked] of live.entries()) {
      if (clocked.refresh(states[index]!)) {
        if (mayCoverOthers(clocked.animation)) this.covering.push(clocked);
        else clocked.finished.resolve();
      }
      if (!clocked.isLive) this.live.delete(clocked);
    }
  }

  readonly resolveCovering = (): void => {
    for (const { playback, finished } of this.covering.splice(0))
      if (playback.state === 'finished') finished.resolve();
  };
}

/** Reading a state after any seek makes Chrome restyle every animated element, so all are read before any is sought. */
function statesOf(animations: Animation[]): PlayState[] {
  return animations.map((animation) => native.state.get(animation));
}

export function isFromStyle(animation: Animation | undefined): boolean {
  return animation instanceof CSSAnimation || animation instanceof CSSTransition;
}

/** Copies the start value of a transition that never moved in page time to the transition that replaced it. */
function passStartOn({ effect, transitionProperty }: CSSTransition): void {
  if (!(effect instanceof KeyframeEffect)) return;
  const { target, pseudoElement } = effect;
  for (const other of target?.getAnimations({ subtree: pseudoElement !== null }) ?? []) {
    const isSameProperty = other instanceof CSSTransition && other.transitionProperty === transitionProperty;
    const next = other.effect as KeyframeEffect;
    if (isSameProperty && next.target === target && next.pseudoElement === pseudoElement)
      next.setKeyframes([effect.getKeyframes()[0]!, ...next.getKeyframes().slice(1)]);
  }
}

function mayCoverOthers(animation: Animation): boolean {
  return !isFromStyle(animation) && /forwards|backwards|both/.test(animation.effect?.getTiming().fill ?? '');
}
