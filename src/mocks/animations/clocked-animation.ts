import type { Clock } from '../clock/clock.js';
import { moveOffRealTime, NativeAnimation } from './native-animation.js';
import { Playback, type PlayState } from './playback.js';

/** An animation's `ready` or `finished` promise, created only if the page reads it. */
class AnimationPromise {
  isResolved = false;
  private made: { promise: Promise<Animation>; resolve(): void; reject(error: unknown): void } | undefined;

  constructor(private readonly animation: Animation) {}

  get promise(): Promise<Animation> {
    if (!this.made) {
      let settlers!: { resolve(): void; reject(error: unknown): void };
      const promise = new Promise<Animation>((resolve, reject) => {
        settlers = { resolve: () => resolve(this.animation), reject };
      });
      promise.catch(() => {});
      this.made = { promise, ...settlers };
      if (this.isResolved) settlers.resolve();
    }
    return this.made.promise;
  }

  resolve(): void {
    this.isResolved = true;
    this.made?.resolve();
  }

  renew(): void {
    this.isResolved = false;
    this.made = undefined;
  }

  abort(): void {
    this.made?.reject(new DOMException('The user aborted a request.', 'AbortError'));
    this.renew();
  }
}

/** One animation in page time. The page's calls go to `playback`, and `native` makes the browser show the result. */
export class ClockedAnimation {
  readonly playback: Playback;
  readonly ready: AnimationPromise;
  readonly finished: AnimationPromise;
  readonly native: NativeAnimation;
  private eventState = '';
  /** The native animation has been put in the finished state. */
  private isShownFinished = false;

  constructor(
    readonly animation: Animation,
    private readonly clock: Clock,
  ) {
    this.native = new NativeAnimation(animation);
    if (clock.quirks.retargetsInRealTime) moveOffRealTime(animation);
    this.ready = new AnimationPromise(animation);
    this.finished = new AnimationPromise(animation);
    this.ready.resolve();
    this.playback = new Playback({
      timelineTime: () => (animation.timeline?.currentTime ?? null) as number | null,
      onPending: (change) => {
        if (change === 'cancelled') this.ready.abort();
        if (change === 'begun') this.ready.renew();
        else this.ready.resolve();
      },
    });
  }

  /** True while time or a style can still change the animation. */
  get isLive(): boolean {
    const { state, pending } = this.playback;
    return pending !== undefined || (state !== 'idle' && !this.isShownFinished);
  }

  /** Applies changes that styles or new timing made to the native animation, and undoes any real time it has run. */
  catchUp(nativeState?: PlayState): void {
    const { playback, native } = this;
    const state = native.inspect(nativeState);
    if (!state && native.end === playback.end) return;
    playback.end = native.end;
    if (state === 'idle') this.cancel();
    else if (state === 'paused') playback.pause();
    else if (state) playback.play(playback.state === 'idle');
    playback.update();
    this.show();
  }

  cancel(): void {
    const wasIdle = this.playback.state === 'idle';
    this.playback.cancel();
    if (!wasIdle) this.finished.abort();
  }

  finish(): void {
    const { playback } = this;
    playback.finish();
    this.native.finishAtOnce(playback.time ?? 0, playback.rate);
    if (playback.state === 'finished') this.finished.resolve();
  }

  /** Updates the native animation and the `finished` promise. Call this after any change to the playback. */
  show(): void {
    const { playback, finished } = this;
    this.showState();
    if (playback.state !== 'finished') {
      if (finished.isResolved) finished.renew();
    } else if (!finished.isResolved) {
      queueMicrotask(() => playback.state === 'finished' && finished.resolve());
    }
  }

  /** Follows a move of the clock. Finishing is left to `refresh`, as in a browser. */
  move(): void {
    const { playback } = this;
    if (playback.state === 'paused' || playback.rate === 0 || this.isShownFinished) return;
    playback.update();
    if (playback.time !== null) this.native.showTime(playback.time, playback.rate);
  }

  /**
   * Requests a real frame if an event is due. Returns true if the animation has just finished, in which case the caller
   * must resolve `finished`.
   */
  refresh(nativeState: PlayState): boolean {
    this.catchUp(nativeState);
    const hasFinished = this.playback.state === 'finished' && !this.isShownFinished;
    if (hasFinished) {
      this.native.finishAtOnce(this.playback.time!, this.playback.rate);
      this.showState();
    }
    if (this.native.eventState !== this.eventState) this.clock.requestPaint();
    this.eventState = this.native.eventState;
    return hasFinished;
  }

  private showState(): void {
    const { state, time, effectiveRate } = this.playback;
    this.native.show(state, time, effectiveRate);
    if (state === 'finished' || state === 'idle') this.clock.requestPaint();
    this.isShownFinished = state === 'finished';
  }
}
