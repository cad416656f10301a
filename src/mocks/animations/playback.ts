import { SAME_INSTANT } from '../clock/scheduler.js';

export type PlayState = 'idle' | 'running' | 'paused' | 'finished';

/** What a playback needs from its animation, and reports to it. */
export interface PlaybackOwner {
  /** Null while the timeline is inactive. */
  timelineTime(): number | null;
  /** Called when a play or a pause becomes pending, takes effect, or is cancelled. */
  onPending(change: 'begun' | 'done' | 'cancelled'): void;
}

/** The timing model of one animation, as Web Animations defines it. It touches no global. */
export class Playback {
  /** The end time of the effect. Call `update` after changing it. */
  end = 0;
  startTime: number | null = null;
  rate = 1;
  pending: 'play' | 'pause' | undefined;
  private holdTime: number | null = null;
  private pendingRate: number | undefined;
  private previousTime: number | null = null;

  constructor(private readonly owner: PlaybackOwner) {}

  get time(): number | null {
    return this.holdTime ?? this.timeByTimeline();
  }

  get effectiveRate(): number {
    return this.pendingRate ?? this.rate;
  }

  get state(): PlayState {
    const { time, startTime, pending } = this;
    if (time === null && startTime === null && !pending) return 'idle';
    if (pending === 'pause' || (startTime === null && !pending)) return 'paused';
    return time !== null && this.isAtLimit(time, this.effectiveRate) ? 'finished' : 'running';
  }

  seek(time: number): void {
    this.seekSilently(time);
    if (this.pending === 'pause') {
      this.holdTime = time;
      this.startTime = null;
      this.endPending();
    }
    this.update(true);
  }

  setStartTime(startTime: number | null): void {
    if (this.owner.timelineTime() === null && startTime !== null) this.holdTime = null;
    const { time } = this;
    this.applyPendingRate();
    this.startTime = startTime;
    if (startTime === null) this.holdTime = time;
    else if (this.rate !== 0) this.holdTime = null;
    this.endPending();
    this.update(true);
  }

  setRate(rate: number): void {
    const { time } = this;
    this.pendingRate = undefined;
    this.rate = rate;
    if (time !== null) this.seek(time);
  }

  updateRate(rate: number): void {
    const { state } = this;
    this.pendingRate = rate;
    if (this.pending) return;
    if (state === 'idle' || state === 'paused' || this.time === null) this.applyPendingRate();
    else if (state === 'running') this.play(false);
    else {
      this.runFrom(this.timeByTimeline() ?? 0);
      this.update();
    }
  }

  play(rewinds = true): void {
    const { time, end, effectiveRate: rate } = this;
    const isOutside =
      time === null || this.isAtLimit(time, rate) || (rate > 0 && time < 0) || (rate < 0 && time > end);
    if (rewinds && isOutside) this.holdTime = this.beginning(rate);
    if (this.holdTime !== null) this.startTime = null;
    else if (this.pending !== 'pause' && this.pendingRate === undefined) return;
    this.beginPending('play');
  }

  pause(): void {
    if (this.state === 'paused') return;
    if (this.time === null) this.holdTime = this.beginning(this.rate);
    this.beginPending('pause');
  }

  reverse(): void {
    if (this.owner.timelineTime() === null)
      throw invalidState('Cannot reverse an animation with no active timeline.');
    const { pendingRate } = this;
    this.pendingRate = 0 - this.effectiveRate;
    try {
      this.play();
    } catch (error) {
      this.pendingRate = pendingRate;
      throw error;
    }
  }

  finish(): void {
    if (this.effectiveRate === 0) throw invalidState('Cannot finish an animation with a playback rate of 0.');
    if (this.effectiveRate > 0 && this.end === Infinity)
      throw invalidState('Cannot finish an animation with no end.');
    this.applyPendingRate();
    const limit = this.rate > 0 ? this.end : 0;
    this.seekSilently(limit);
    if (this.startTime === null) this.runFrom(limit);
    if (this.startTime !== null) this.endPending();
    this.update(true);
  }

  cancel(): void {
    if (this.pending) {
      this.pending = undefined;
      this.applyPendingRate();
      this.owner.onPending('cancelled');
    }
    this.holdTime = this.startTime = this.previousTime = null;
  }

  /** Call this after the timeline has been replaced. */
  changeTimeline(): void {
    if (this.startTime !== null) this.holdTime = null;
    this.update();
  }

  /** Lets a pending play or pause take effect, as of now. */
  becomeReady(): void {
    const { pending, time } = this;
    if (!pending || time === null || this.owner.timelineTime() === null) return;
    if (pending === 'pause') {
      this.holdTime = time;
      this.startTime = null;
    } else if (this.holdTime !== null || this.pendingRate !== undefined) {
      this.runFrom(time);
      this.holdTime = this.rate === 0 ? time : null;
    }
    this.endPending();
    this.update();
  }

  /** The specification's "update the finished state": holds the time at its limit, or resumes if the limit has moved. */
  update(didSeek = false): void {
    const { rate, end, previousTime } = this;
    const time = didSeek ? this.time : this.timeByTimeline();
    if (time !== null && this.startTime !== null && !this.pending) {
      if (this.isAtLimit(time, rate)) {
        const limit = rate > 0 ? Math.max(previousTime ?? end, end) : Math.min(previousTime ?? 0, 0);
        this.holdTime = didSeek ? time : limit;
      } else if (rate !== 0 && this.owner.timelineTime() !== null) {
        if (didSeek && this.holdTime !== null) this.runFrom(this.holdTime);
        this.holdTime = null;
      }
    }
    this.previousTime = this.time;
  }

  private timeByTimeline(): number | null {
    const now = this.owner.timelineTime();
    if (now === null || this.startTime === null) return null;
    // Round, so that a page that expects 100 does not see 99.99999999.
    return Math.round((now - this.startTime) * this.rate * 1e6) / 1e6 + 0;
  }

  private isAtLimit(time: number, rate: number): boolean {
    return rate > 0 ? time >= this.end - SAME_INSTANT : rate < 0 && time <= SAME_INSTANT;
  }

  private beginning(rate: number): number {
    if (rate >= 0) return 0;
    if (this.end === Infinity) throw invalidState('Cannot play an animation with no end backwards.');
    return this.end;
  }

  private seekSilently(time: number): void {
    const isActive = this.owner.timelineTime() !== null;
    if (this.holdTime !== null || this.startTime === null || !isActive || this.rate === 0)
      this.holdTime = time;
    else this.startTime = this.owner.timelineTime()! - time / this.rate;
    if (!isActive) this.startTime = null;
    this.previousTime = null;
  }

  /** Applies a pending rate, and sets the start time so that the current time is `time`. */
  private runFrom(time: number): void {
    this.applyPendingRate();
    const now = this.owner.timelineTime();
    if (now !== null) this.startTime = this.rate === 0 ? now : now - time / this.rate;
  }

  private applyPendingRate(): void {
    this.rate = this.effectiveRate;
    this.pendingRate = undefined;
  }

  private beginPending(task: 'play' | 'pause'): void {
    if (!this.pending) this.owner.onPending('begun');
    this.pending = task;
    this.update();
  }

  private endPending(): void {
    if (!this.pending) return;
    this.applyPendingRate();
    this.pending = undefined;
    this.owner.onPending('done');
  }
}

function invalidState(message: string): DOMException {
  return new DOMException(message, 'InvalidStateError');
}
