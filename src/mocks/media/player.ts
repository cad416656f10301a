import type { Clock } from '../clock/clock.js';
import { nativeAccessor } from '../patch.js';
import { endpointOf } from '../network/urls.js';
import type { VideoFrameFence } from './video-frame-fence.js';
import { hlsChecker } from './hls.js';

const { prototype } = HTMLMediaElement;
const { pause, play } = prototype;
export const native = {
  time: nativeAccessor(prototype, 'currentTime'),
  rate: nativeAccessor(prototype, 'playbackRate'),
  defaultRate: nativeAccessor(prototype, 'defaultPlaybackRate'),
  seeking: nativeAccessor(prototype, 'seeking'),
  ended: nativeAccessor(prototype, 'ended'),
  paused: nativeAccessor(prototype, 'paused'),
};

/** WebM rounds its time stamps to milliseconds, so a frame can start this much after its true time. */
const ROUNDING_SECONDS = 0.0006;
const TIMEUPDATE_MS = 250;
/** The events that the player's own pausing and seeking cause. */
export const SEEK_EVENTS = [
  'seeking',
  'seeked',
  'timeupdate',
  'waiting',
  'canplay',
  'canplaythrough',
  'playing',
  'pause',
];

/** A part of the media that was played, as its start and its length in seconds. */
export type Stretch = [from: number, seconds: number];

export function hasPictures(element: HTMLMediaElement): element is HTMLVideoElement {
  return (element as HTMLVideoElement).videoWidth > 0;
}

/** The seconds after the comma in `#t=10,20` or `#t=npt:0:10,0:20`. NaN if there are none. */
function fragmentEnd(url: string): number {
  const [, end] = /#(?:.*&)?t=(?:npt:)?[\d:.]*,([\d:.]+)(?:&|$)/.exec(url) ?? [];
  return end?.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0) ?? NaN;
}

/** One media element. It plays and pauses as the page says, but at a native rate of 0, and is moved by seeking. */
export class Player {
  /** The `currentTime` that the page sees, in seconds. */
  time = 0;
  rate: number;
  defaultRate: number;
  /** The player made the last seek, so its events are hidden from the page. */
  isSeekingItself = false;
  /** The page reads the video's picture, as by drawing it to a canvas, so every tick must update it. */
  isPictureUsed = false;
  /** The media cannot be moved by seeking, and plays in real time. */
  isLive = false;
  isPageSeeking = false;
  /** Natively paused, while the page sees it play. Chrome would otherwise end the video on showing its last picture. */
  isSecretlyPaused = false;
  /** A load has begun, and drawing the element may still draw nothing. */
  isFirstPictureDue = false;
  private checkHls: ReturnType<typeof hlsChecker> | undefined;
  private wasConnected = false;
  /** Called by the listener that hides seek events, since a listener added later would not receive them. */
  onSeekEvent: () => void = () => {};
  private shownTime = 0;
  private updatedAt = 0;
  private hasLooped = false;
  /** Where a `#t=` in the URL has the browser pause, once. */
  private stopsAt = Infinity;
  /** A load or a seek has begun, and its picture may not have arrived yet. */
  private isPictureDue = false;
  /** The target of the page's latest seek, until it is passed to the browser. */
  private wantedTime: number | undefined;

  constructor(
    readonly element: HTMLMediaElement,
    private readonly clock: Clock,
    private readonly fence: () => VideoFrameFence | undefined,
  ) {
    this.rate = native.rate.get(element);
    this.defaultRate = native.defaultRate.get(element);
    native.defaultRate.set(element, 0);
    native.rate.set(element, 0);
  }

  get name(): string {
    const { localName, currentSrc } = this.element;
    return `The ${localName}${/^https?:/.test(currentSrc) ? ` ${endpointOf(currentSrc)}` : ''}`;
  }

  get isPlaying(): boolean {
    const { paused, readyState, error } = this.element;
    return !paused && readyState > 0 && !error && !this.isLive;
  }

  /** The `seeking` that the page sees. */
  get isSeeking(): boolean {
    return this.wantedTime !== undefined || (!this.isSeekingItself && native.seeking.get(this.element));
  }

  get hasEnded(): boolean {
    return !this.element.loop && this.time >= this.element.duration - 1e-9;
  }

  /** Call this when a new source starts to load. */
  reset(): void {
    this.time = this.shownTime = 0;
    this.isSeekingItself = this.isLive = this.isSecretlyPaused = false;
    this.wantedTime = this.checkHls = undefined;
    native.rate.set(this.element, 0);
  }

  /** Adopts the start that the browser has chosen, perhaps from a `#t=` in the URL. */
  readNativeTime(): void {
    this.time = this.shownTime = native.time.get(this.element);
    const end = fragmentEnd(this.element.currentSrc);
    this.stopsAt = end > this.time && end < this.element.duration ? end : Infinity;
  }

  playInRealTime(reason: string): void {
    this.isLive = true;
    this.isSeekingItself = false;
    native.rate.set(this.element, this.rate);
    if (this.isSecretlyPaused) play.call(this.element).catch(() => {});
    this.isSecretlyPaused = false;
    this.clock.warn(
      'real-time-media',
      `${this.name} ${reason}, so it plays in real time and not with the page's clock.`,
    );
  }

  async play(): Promise<void> {
    if (this.hasEnded) this.seek(0);
    // Finish a pending seek first, so that playing begins and the promise resolves at the new position.
    const { isSeeking } = this;
    this.sendWantedSeek();
    if (this.element.paused) this.isSeekingItself = false;
    const started = this.isSecretlyPaused ? Promise.resolve() : play.call(this.element);
    const ready = isSeeking ? started.then(() => this.seeked()) : started;
    if (isSeeking || this.element.readyState === this.element.HAVE_ENOUGH_DATA) this.clock.hold(ready);
    await ready;
  }

  pause(): void {
    this.isSeekingItself &&= this.isSecretlyPaused;
    if (!this.isSecretlyPaused) return pause.call(this.element);
    this.isSecretlyPaused = false;
    this.clock.hold(this.clock.host.nextTask().then(() => this.send('timeupdate', 'pause')));
  }

  /** Handles a seek by the page. */
  seek(seconds: number): void {
    const { element } = this;
    const isLoaded = element.readyState > 0;
    // Let the browser throw for a non-finite time, and remember a seek that comes before the metadata.
    if (!isLoaded || !Number.isFinite(seconds)) this.seekNatively(seconds);
    this.time = this.shownTime = Math.max(0, Math.min(seconds, element.duration || Infinity));
    if (!isLoaded) return;
    if (seconds >= this.stopsAt) this.stopsAt = Infinity;
    this.wantedTime = seconds + (seconds + ROUNDING_SECONDS < element.duration ? ROUNDING_SECONDS : 0);
    this.isPageSeeking = true;
    this.clock.hold(this.seekAsWanted());
  }

  expectFirstPicture(): void {
    this.isPictureDue = this.isFirstPictureDue = true;
  }

  /** Blocks until the picture of the last finished load or seek is ready to be drawn. */
  awaitPicture(): void {
    const { element } = this;
    const hasArrived = element.readyState >= element.HAVE_CURRENT_DATA && !native.seeking.get(element);
    if (!this.isPictureDue || !hasArrived || !hasPictures(element)) return;
    this.isPictureDue = false;
    this.fence()?.waitSync(element);
  }

  /** Advances the playback position, and returns what was played. */
  move(elapsed: number): Stretch[] {
    if (!this.isPlaying) {
      this.updatedAt = this.clock.now;
      return [];
    }
    const { duration, loop } = this.element;
    const stretches: Stretch[] = [];
    for (let left = (elapsed / 1000) * this.rate; left > 1e-9;) {
      const played = Math.min(left, duration - this.time, this.stopsAt - this.time);
      stretches.push([this.time, played]);
      this.time += played;
      left -= played;
      if (this.time >= this.stopsAt - 1e-9) break;
      if (this.time < duration - 1e-9) continue;
      if (!loop || !(duration > 0)) break;
      this.time = 0;
      this.hasLooped = true;
    }
    return stretches;
  }

  sendEvents(): void {
    // A browser pauses an element that is taken out of the document.
    if (this.isSecretlyPaused && this.wasConnected && !this.element.isConnected) this.pause();
    this.wasConnected = this.element.isConnected;
    if (!this.isPlaying) return;
    if (this.hasEnded || this.time >= this.stopsAt - 1e-9) {
      this.stopsAt = Infinity;
      this.pauseSecretly();
      this.isSecretlyPaused = false;
      this.send('timeupdate', 'pause', ...(this.hasEnded ? ['ended'] : []));
    } else if (this.hasLooped) this.send('seeking', 'timeupdate', 'seeked');
    else if (this.clock.now - this.updatedAt >= TIMEUPDATE_MS - 1e-6) this.send('timeupdate');
    else return;
    this.hasLooped = false;
    this.updatedAt = this.clock.now;
  }

  /** Seeks the native element to the playback position. */
  show(): Promise<void> | undefined {
    const { element } = this;
    const isSeen = hasPictures(element) || element.textTracks.length > 0;
    if (this.shownTime === this.time || this.isLive || !isSeen || element.readyState === 0) return undefined;
    this.shownTime = this.time;
    this.pauseSecretly();
    // Stay short of the very end, where the browser would loop or stop by itself.
    const target = Math.min(this.time + ROUNDING_SECONDS, element.duration - 2 * ROUNDING_SECONDS);
    if (hasPictures(element)) this.checkHls ??= hlsChecker(element);
    this.seekNatively(target);
    return this.seeked().then(() => {
      const isOff =
        this.isSeekingItself && element.readyState > 0 && Math.abs(native.time.get(element) - target) > 0.05;
      if (isOff) return this.playInRealTime('cannot seek');
      const fault = this.checkHls?.(target);
      if (fault) this.clock.warn('streamed-video', `${this.name} ${fault}`);
    });
  }

  /** Seeks in a later task. Decoding would otherwise race the rest of a script that goes on to draw the video. */
  private async seekAsWanted(): Promise<void> {
    await this.clock.host.nextTask();
    this.sendWantedSeek();
    await this.seeked();
    this.isPageSeeking = this.isSeeking;
  }

  private sendWantedSeek(): void {
    if (this.wantedTime === undefined) return;
    this.isSeekingItself = false;
    this.seekNatively(this.wantedTime);
    this.wantedTime = undefined;
  }

  private seekNatively(seconds: number): void {
    native.time.set(this.element, seconds);
    this.isPictureDue = true;
  }

  private pauseSecretly(): void {
    this.isSeekingItself = true;
    this.isSecretlyPaused ||= !native.paused.get(this.element);
    pause.call(this.element);
  }

  private send(...types: string[]): void {
    for (const type of types) this.element.dispatchEvent(new Event(type));
  }

  private async seeked(): Promise<void> {
    while (native.seeking.get(this.element) && !this.element.error) await this.nextSeekEvent();
    await this.clock.host.nextTask();
    this.awaitPicture();
    // Chrome hands a video's picture to the compositor only after a real frame has taken the one before.
    if (this.element.isConnected) this.clock.requestPaint();
  }

  private nextSeekEvent(): Promise<void> {
    return Promise.race([
      this.clock.limits.pause(20),
      new Promise<void>((resolve) => (this.onSeekEvent = resolve)),
    ]);
  }
}
