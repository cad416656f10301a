import type { Clock } from '../clock/clock.js';
import { RAISE_TIMEOUT } from '../clock/limits.js';
import { realNow } from '../host.js';
import { globalNamed, nativeAccessor } from '../patch.js';
import { lacksPicture, stampOf } from './pictures.js';

type Generator = MediaStreamTrack & { writable: WritableStream<VideoFrame> };

const UNCONFIRMED = `Chrome did not confirm the picture of a video, so videos may be a frame late. ${RAISE_TIMEOUT}`;
const XHTML = 'http://www.w3.org/1999/xhtml';
const TrackGenerator = globalNamed<new (init: { kind: 'video' }) => Generator>('MediaStreamTrackGenerator');
const RealVideoFrame = self.VideoFrame;
const { createElementNS } = Document.prototype;
const { play } = HTMLMediaElement.prototype;
const { requestVideoFrameCallback } = HTMLVideoElement.prototype;
const stream = nativeAccessor(HTMLMediaElement.prototype, 'srcObject');

/** Delays the document's `load` event until the returned function is called, by loading a stream that sends no picture. */
export function delayLoadEvent(): () => void {
  const video = createElementNS.call(document, XHTML, 'video') as HTMLVideoElement;
  stream.set(video, new MediaStream([new TrackGenerator!({ kind: 'video' })]));
  return () => stream.set(video, null);
}

/**
 * Chrome reports a load or a seek as done while its picture is still queued for a thread that all videos share. No event
 * says when the picture has arrived, so this sends a marker frame through the same queue to a hidden video.
 */
export class VideoFrameFence {
  private readonly receiver = createElementNS.call(document, XHTML, 'video') as HTMLVideoElement;
  private readonly writer: WritableStreamDefaultWriter<VideoFrame>;
  private readonly primed: Promise<unknown>;
  private stamp = 0;
  private isSending = false;
  private hasFailed = false;

  private constructor(
    private readonly clock: Clock,
    track: Generator,
  ) {
    this.writer = track.writable.getWriter();
    this.receiver.muted = true;
    stream.set(this.receiver, new MediaStream([track]));
    play.call(this.receiver).catch(() => {});
    // The receiver has to be shown one picture before it can be read.
    this.primed = clock.limits.until(() => this.isReady || (this.send(), false), {
      code: 'uncertain-frame',
      warning: () => this.fail(),
    });
  }

  /** Undefined outside Chrome: no other browser has the API, or needs it. */
  static open(clock: Clock): VideoFrameFence | undefined {
    return TrackGenerator && new VideoFrameFence(clock, new TrackGenerator({ kind: 'video' }));
  }

  /** Resolves when a video that claims to have loaded really has its first picture. */
  async firstPicture(video: HTMLVideoElement): Promise<void> {
    await this.primed;
    // Requesting a frame callback makes Chrome decode a picture that it has deferred.
    if (lacksPicture(video)) requestVideoFrameCallback.call(video, () => {});
    await this.clock.limits.until(() => video.readyState === 0 || !lacksPicture(video), {
      code: 'uncertain-frame',
      warning: UNCONFIRMED,
    });
  }

  /** Blocks until a pending picture has arrived, because a page may draw it within the event that announces it. */
  waitSync(video: HTMLVideoElement): void {
    // A second marker would not be sent before this script ends, and no seek can have ended since the first.
    if (this.hasFailed || (this.isReady && this.isSending)) return;
    if (this.isReady) this.send();
    const isThrough = this.isReady ? () => stampOf(this.receiver) === this.stamp : () => !lacksPicture(video);
    const end = realNow() + this.clock.limits.times.holdMs;
    while (!isThrough()) if (realNow() > end) return this.clock.warn('uncertain-frame', this.fail());
  }

  private get isReady(): boolean {
    return this.receiver.readyState >= this.receiver.HAVE_CURRENT_DATA;
  }

  private send(): void {
    const init = { format: 'I420', codedWidth: 2, codedHeight: 2, timestamp: ++this.stamp } as const;
    const sent = (): void => void (this.isSending = false);
    this.isSending = true;
    this.writer.write(new RealVideoFrame(new Uint8Array(6), init)).then(sent, sent);
  }

  /** Disables the fence, and returns the message to warn with. */
  private fail(): string {
    this.hasFailed = true;
    // The receiver would delay the page's load event for as long as it is loading.
    stream.set(this.receiver, null);
    return UNCONFIRMED;
  }
}
