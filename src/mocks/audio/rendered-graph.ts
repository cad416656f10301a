import type { Clock } from '../clock/clock.js';
import { describe } from '../warnings/page-errors.js';
import { globalNamed } from '../patch.js';

/** Sound is rendered in blocks of this many samples. */
const BLOCK = 128;
/** The most samples rendered at once, which is as many as an analyser can hold. */
export const MOST_SAMPLES = 32_768;

// The native methods, saved before the mocks patch them.
const { startRendering, suspend, resume } =
  globalNamed<OfflineAudioContext>('OfflineAudioContext.prototype') ?? {};

/** Firefox cannot suspend an offline context. */
export const CAN_RENDER = suspend !== undefined;
/** In samples, about 50 minutes at 44.1 kHz. The browser reserves all of it, but uses memory only as it renders. */
export const CONTEXT_LENGTH = CAN_RENDER ? 2 ** 27 : 1;

/** Renders an audio graph in step with the clock, once anything needs its signal. */
export class RenderedGraph {
  isNeeded = false;
  /** Called with the number of samples that were just rendered. */
  onRendered: (samples: number) => void = () => {};
  private rendered = 0;
  private hasFailed = false;

  constructor(
    private readonly context: OfflineAudioContext,
    private readonly clock: Clock,
  ) {}

  get isRendering(): boolean {
    return CAN_RENDER && this.isNeeded && !this.hasFailed;
  }

  /** Stops at the last whole block, so that a sound which the page starts now still begins on its exact sample. */
  async renderUpTo(seconds: number): Promise<void> {
    const end = Math.floor((seconds * this.context.sampleRate) / BLOCK + 1e-6) * BLOCK;
    while (this.isRendering && this.rendered < end) {
      const samples = Math.min(end - this.rendered, MOST_SAMPLES);
      const rendering = this.render(samples).catch((error: unknown) =>
        this.clock.warn('limited-web-audio', this.fail(describe(error))),
      );
      await this.clock.limits.wait(rendering, {
        code: 'limited-web-audio',
        warning: () => this.fail('it took too long'),
      });
    }
  }

  private async render(samples: number): Promise<void> {
    const { context, rendered } = this;
    if (rendered + samples >= CONTEXT_LENGTH) throw new Error('the recording is too long for it');
    // The browser rounds the time up to a block.
    const stopped = suspend!.call(context, (rendered + samples - BLOCK / 2) / context.sampleRate);
    const going = rendered === 0 ? startRendering!.call(context) : resume!.call(context);
    await Promise.race([stopped, going.then(() => stopped)]);
    this.rendered += samples;
    this.onRendered(samples);
  }

  /** Stops rendering, and returns the message to warn with. */
  private fail(reason: string): string {
    this.hasFailed = true;
    return `Web Audio's signal stops at ${(this.clock.pageTime / 1000).toFixed(1)} s, for analysers and --page-audio: ${reason}.`;
  }
}
