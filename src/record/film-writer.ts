import { setImmediate as nextTurn } from 'node:timers/promises';
import { composerFor, type Compose } from '../compose/index.js';
import { Encoder, type EncodingPlan, type SoundClip } from '../encode/index.js';
import { BlankCheck } from '../play/blank-check.js';
import type { Picture } from '../play/capture.js';
import type { Frames, PageFrame } from '../play/playthrough.js';
import type { Request } from '../play/request.js';
import { messageOf, PagereelError, RecordingError } from '../system/errors.js';
import { toPng } from '../system/images.js';
import type { Job } from '../system/job.js';

/** Composes and encodes each frame while the browser draws the next. */
export class FilmWriter {
  frames = 0;
  encoder: Encoder | undefined;
  /** The PNGs of `screenshot` steps, by path. */
  readonly screenshots = new Map<string, Buffer>();
  private readonly compose: Compose;
  private readonly blank: BlankCheck;
  private writing = Promise.resolve();

  constructor(
    request: Request,
    /** Undefined if there is no video to write. */
    private readonly plan: EncodingPlan | undefined,
    private readonly job: Job,
    private readonly onWritten: (frame: PageFrame, picture: Picture) => Promise<void>,
  ) {
    this.compose = composerFor(request, job);
    this.blank = new BlankCheck(request);
  }

  /** Resolves to what `frames` returns. */
  async add<Result>(frames: Frames<Result>): Promise<Result> {
    for (;;) {
      const next = await this.job.guard(frames.next());
      if (next.done) return next.value;
      await this.writing;
      this.writing = this.write(next.value);
      // The caller of `open()` may be away for long, and the browser must not outlive the fault.
      this.writing.catch((cause: unknown) =>
        this.job.fail(
          cause instanceof PagereelError ? cause : new RecordingError(messageOf(cause), { cause }),
        ),
      );
    }
  }

  async finish(sounds: SoundClip[]): Promise<void> {
    await this.writing;
    await Promise.all([this.encoder?.finish(sounds), this.blank.warn(this.job)]);
  }

  private async write(frame: PageFrame): Promise<void> {
    // Lets the request for the next tick go out first.
    await nextTurn();
    this.job.signal.throwIfAborted();
    this.blank.see(frame);
    const picture = await this.compose(frame);
    if (frame.screenshot) return void this.screenshots.set(frame.screenshot, await toPng(picture.image));
    this.encoder ??= this.plan && new Encoder(this.plan, picture.image, this.job);
    await this.encoder?.write(picture.image.data);
    this.frames++;
    await this.onWritten(frame, picture);
  }
}
