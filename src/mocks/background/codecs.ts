import type { Clock } from '../clock/clock.js';
import { NO_LIMIT, RAISE_TIMEOUT } from '../clock/limits.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';

/** Each codec class, and its method that takes input. */
const CODECS = {
  AudioDecoder: 'decode',
  AudioEncoder: 'encode',
  VideoDecoder: 'decode',
  VideoEncoder: 'encode',
};
/** A codec that has consumed all its input and stays silent this long is buffering until it gets more. */
const SILENCE_MS = { first: 2000, later: 500 };

type Codec = EventTarget & { state: CodecState; encodeQueueSize?: number; decodeQueueSize?: number };
type Piece = { duration?: number | null } | undefined;

/** Makes the output of WebCodecs take no page time. */
export function mockCodecs(clock: Clock): void {
  const pendingOutputs = new WeakMap<object, PendingOutput>();
  for (const [kind, feed] of Object.entries(CODECS)) {
    patchConstructor<Codec>(kind, (construct, init?: { output?: unknown; error?: unknown }) => {
      const { output, error } = init ?? {};
      if (typeof output !== 'function' || typeof error !== 'function') return construct(init);
      const codec = construct({
        output: (piece: Piece, ...rest: unknown[]): unknown => (
          pending.receive(piece),
          Reflect.apply(output, undefined, [piece, ...rest])
        ),
        error: (reason: unknown): unknown => (pending.cancel(), Reflect.apply(error, undefined, [reason])),
      });
      const pending = new PendingOutput(clock, codec, kind);
      pendingOutputs.set(codec, pending);
      return codec;
    });
    const prototype = globalNamed(`${kind}.prototype`);
    patchMethod(prototype, feed, (codec, original, ...args) => {
      original(...args);
      pendingOutputs.get(codec)?.add(args[0] as Piece);
    });
    patchMethod(prototype, 'flush', (codec, original) => {
      const flushed = original() as Promise<unknown>;
      pendingOutputs.get(codec)?.expectAll(flushed);
      return flushed;
    });
    for (const name of ['reset', 'close'])
      patchMethod(prototype, name, (codec, original) => (original(), pendingOutputs.get(codec)?.cancel()));
  }
}

/** The output still expected of a codec. A slow output looks the same as a buffered one, so a time-out decides. */
class PendingOutput {
  private expected = 0;
  /** The size of the last output. If less than this is expected, no further output will come. */
  private unit = 1;
  private hasOutput = false;
  /** The page time at which output was last asked for. */
  private askedAt = 0;
  private isWaiting = false;
  private onProgress = (): void => {};
  private readonly warning: string;

  constructor(
    private readonly clock: Clock,
    private readonly codec: Codec,
    private readonly kind: string,
  ) {
    this.warning = `The output of the page's ${kind} came too slowly to be waited for, so it may be late. ${RAISE_TIMEOUT}`;
    codec.addEventListener('dequeue', () => this.onProgress());
  }

  add(input: Piece): void {
    this.expected += this.sizeOf(input);
    this.askedAt = this.clock.now;
    if (!this.isWaiting) this.clock.hold(this.wait(), NO_LIMIT);
  }

  receive(output: Piece): void {
    this.unit = this.sizeOf(output);
    this.expected = Math.max(0, this.expected - this.unit);
    this.hasOutput = true;
    if (this.askedAt !== this.clock.now) this.clock.warn('slow-work', this.warning);
    this.clock.noteActivity();
    this.onProgress();
  }

  expectAll(flushed: Promise<unknown>): void {
    this.askedAt = this.clock.now;
    const end = (): void => void (this.queued === 0 && this.cancel());
    flushed.then(end, end);
  }

  cancel(): void {
    this.expected = 0;
    this.onProgress();
  }

  private get queued(): number {
    return this.codec.state === 'configured'
      ? (this.codec.encodeQueueSize ?? this.codec.decodeQueueSize ?? 0)
      : 0;
  }

  /** Counts chunks, except for an audio encoder, which regroups its input and so is counted by duration. */
  private sizeOf(piece: Piece): number {
    return this.kind === 'AudioEncoder' ? (piece?.duration ?? 0) || 1 : 1;
  }

  private async wait(): Promise<void> {
    this.isWaiting = true;
    while (this.queued > 0 || this.expected >= this.unit) {
      const progress = new Promise<void>((resolve) => (this.onProgress = resolve));
      // Silence alone is no warning: `receive` warns if output comes late. A video decoder with input queued may only be
      // waiting for the page to close frames.
      const ms = this.hasOutput ? SILENCE_MS.later : SILENCE_MS.first;
      const isBusy = this.queued > 0 && !(this.hasOutput && this.kind === 'VideoDecoder');
      const limit = isBusy ? { warning: this.warning } : { ms, warning: () => undefined };
      if (await this.clock.limits.wait(progress, limit)) continue;
      this.expected %= this.unit;
      break;
    }
    this.isWaiting = false;
  }
}
