import type { Clock } from '../clock/clock.js';
import { describe } from '../warnings/page-errors.js';
import { globalNamed } from '../patch.js';

/** Sound is rendered in blocks of this many samples. */
const BLOCK = 128;
/** The most that is rendered in one go, which is as much as an analyser keeps. */
export const MOST_SAMPLES = 32_768;

// Saved before they are patched to keep completion order.
const { startRendering, suspend, resume } =
  globalNamed<OfflineAudioContext>('OfflineAudioContext.prototype') ?? {};

/** Firefox cannot suspend an offline context. */
export const CAN_RENDER = suspend !== undefined;
/** Room is reserved for all of it, but memory is used only as it is rendered. It is 50 minutes at 44.1 kHz. */
export const CONTEXT_LENGTH = CAN_RENDER ? 2 ** 27 : 1;

/** Renders an audio graph in step with the clock, once anything needs its signal. */
export class RenderedGraph {
  isNeeded = false;
  /** Told how many samples have just been rendered. */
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

  /** Stops at the last whole block, so that what the page starts now still begins on its very sample. */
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

  /** Returns the warning. */
  private fail(reason: string): string {
    this.hasFailed = true;
    return `Web Audio's signal stops at ${(this.clock.pageTime / 1000).toFixed(1)} s, for analysers and --page-audio: ${reason}.`;
  }
}
