type Listener = (this: SilentPlayer, event: unknown) => void;

/** No media is loaded, so the real duration is unknown. This default outlasts a recording and is finite. */
const DEFAULT_SECONDS = 3600;
const TIMEUPDATE_MS = 250;
const LOAD_EVENTS = [
  'loadstart',
  'durationchange',
  'loadedmetadata',
  'loadeddata',
  'canplay',
  'canplaythrough',
  'canplayall',
];

/** Popcorn's player interface. It uses the page's timers and `performance`, which are the mocks. */
export class SilentPlayer {
  private readonly listeners = new Map<string, Set<Listener>>();
  private readonly cues: Array<{ time: number; callback: Listener; hasRun: boolean }> = [];
  private position = 0;
  private playingSince: number | undefined;
  private length = DEFAULT_SECONDS;
  private rate = 1;
  private level = 1;
  private isMuted = false;
  private isLoaded = false;
  private timeupdateTimer: number | undefined;
  private cueTimer: number | undefined;

  constructor() {
    setTimeout(() => {
      this.isLoaded = true;
      for (const type of LOAD_EVENTS) this.emit(type);
    });
  }

  on(type: string, listener: Listener): this {
    this.listeners.set(type, (this.listeners.get(type) ?? new Set<Listener>()).add(listener));
    // A real player loads slowly, so a page that subscribes a little later still expects the load events.
    if (this.isLoaded && LOAD_EVENTS.includes(type))
      setTimeout(() => this.call(listener, { type, target: this }));
    return this;
  }

  off(type: string, listener?: Listener): this {
    if (listener) this.listeners.get(type)?.delete(listener);
    else this.listeners.delete(type);
    return this;
  }

  emit(type: string, data?: unknown): this {
    for (const listener of [...(this.listeners.get(type) ?? [])])
      this.call(listener, data ?? { type, target: this });
    return this;
  }

  play(time?: number): this {
    if (typeof time === 'number') this.currentTime(time);
    else if (this.ended()) this.currentTime(0);
    if (!this.paused()) return this;
    this.playingSince = performance.now();
    this.timeupdateTimer = setInterval(() => this.emit('timeupdate'), TIMEUPDATE_MS);
    this.setCueTimer();
    return this.emitSoon('play', 'playing');
  }

  pause(time?: number): this {
    if (!this.paused()) {
      this.position = this.now();
      this.playingSince = undefined;
      clearInterval(this.timeupdateTimer);
      this.setCueTimer();
      this.emitSoon('timeupdate', 'pause');
    }
    return typeof time === 'number' ? (this.currentTime(time) as this) : this;
  }

  currentTime(time?: number): number | this {
    if (time === undefined) return this.now();
    this.restartAt(Math.min(Math.max(0, Number(time)), this.length));
    for (const cue of this.cues) cue.hasRun = cue.time < this.position;
    this.setCueTimer();
    return this.emitSoon('seeking', 'timeupdate', 'seeked');
  }

  duration(seconds?: number): number | this {
    if (seconds === undefined) return this.length;
    this.length = seconds;
    this.setCueTimer();
    return this.emitSoon('durationchange');
  }

  playbackRate(rate?: number): number | this {
    if (rate === undefined) return this.rate;
    this.restartAt(this.now());
    this.rate = rate;
    this.setCueTimer();
    return this.emitSoon('ratechange');
  }

  volume(level?: number): number | this {
    if (level === undefined) return this.level;
    this.level = level;
    return this.emitSoon('volumechange');
  }

  muted(isMuted?: boolean): boolean | this {
    if (isMuted === undefined) return this.isMuted;
    this.isMuted = isMuted;
    return this.emitSoon('volumechange', isMuted ? 'muted' : 'unmuted');
  }

  mute(isMuted = true): this {
    return this.muted(isMuted) as this;
  }

  unmute(): this {
    return this.mute(false);
  }

  paused(): boolean {
    return this.playingSince === undefined;
  }

  ended(): boolean {
    return this.now() >= this.length;
  }

  readyState(): number {
    return this.isLoaded ? 4 : 0;
  }

  /** `cue(time, callback)` or `cue(id, time, callback)`, with seconds or `mm:ss`. */
  cue(...args: unknown[]): this {
    const [when, callback] = args.slice(-2) as [number | string, Listener];
    const time = String(when)
      .split(':')
      .reduce((total, part) => total * 60 + Number(part), 0);
    this.cues.push({ time, callback, hasRun: time < this.now() });
    this.cues.sort((a, b) => a.time - b.time);
    this.setCueTimer();
    return this;
  }

  destroy(): void {
    this.listeners.clear();
    this.pause();
  }

  private now(): number {
    const played = this.playingSince === undefined ? 0 : (performance.now() - this.playingSince) / 1000;
    return Math.min(this.position + played * this.rate, this.length);
  }

  private restartAt(position: number): void {
    this.position = position;
    if (!this.paused()) this.playingSince = performance.now();
  }

  /** Sets a timer for the next cue, or for the end. */
  private setCueTimer(): void {
    clearTimeout(this.cueTimer);
    if (this.paused() || this.rate <= 0) return;
    const cue = this.cues.find(({ time, hasRun }) => !hasRun && time <= this.length);
    const delay = (((cue?.time ?? this.length) - this.now()) * 1000) / this.rate;
    this.cueTimer = setTimeout(
      () => {
        if (!cue) return void this.pause().emitSoon('ended');
        cue.hasRun = true;
        this.setCueTimer();
        this.call(cue.callback, { start: cue.time });
      },
      Math.ceil(delay - 1e-6),
    );
  }

  private emitSoon(...types: string[]): this {
    queueMicrotask(() => types.forEach((type) => this.emit(type)));
    return this;
  }

  private call(listener: Listener, event: unknown): void {
    try {
      listener.call(this, event);
    } catch (error) {
      reportError(error);
    }
  }
}
