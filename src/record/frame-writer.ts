import { setImmediate as nextTurn } from 'node:timers/promises';
import { startEncoder, type Encoder, type EncodingPlan, type SoundClip } from '../encode/index.js';
import type { Job } from '../system/job.js';
import type { CapturedFrame, FrameSink } from './frame-loop.js';
import { Screenshots } from './screenshots.js';

/** Encodes each frame while the browser draws the next. */
export class FrameWriter implements FrameSink {
  frames = 0;
  encoder: Encoder | undefined;
  readonly screenshots = new Screenshots();
  readonly keepScreenshot = this.screenshots.keep;
  private writing = Promise.resolve();

  constructor(
    /** Undefined if there is no video to write. */
    private readonly plan: EncodingPlan | undefined,
    readonly takesOneFrame: boolean,
    private readonly job: Job,
    private readonly onWritten: (frame: CapturedFrame) => Promise<void>,
  ) {}

  async add(frame: CapturedFrame): Promise<void> {
    await this.writing;
    this.writing = this.write(frame);
    // The caller may be away for long, and the browser must not outlive the fault.
    this.writing.catch((error: Error) => this.job.fail(error));
  }

  async finish(sounds: SoundClip[]): Promise<void> {
    await this.writing;
    await this.encoder?.finish(sounds);
  }

  private async write(frame: CapturedFrame): Promise<void> {
    // Lets the request for the next tick go out first.
    await nextTurn();
    this.job.signal.throwIfAborted();
    this.encoder ??= this.plan && startEncoder(this.plan, frame.image, this.job);
    await this.encoder?.write(frame.image.data);
    this.frames++;
    await this.onWritten(frame);
  }
}
