import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Encoder } from '../encode/index.js';
import { BlankCheck } from '../play/blank-check.js';
import type { PageFrame } from '../play/page-frames.js';
import type { Frames } from '../play/playthrough.js';
import type { Request } from '../play/request.js';
import type { TimelineEntry } from '../play/transcript.js';
import { Recycler } from '../system/bands.js';
import { wholeOf, type Size } from '../system/boxes.js';
import { messageOf, PagereelError, RecordingError } from '../system/errors.js';
import { toPng, type Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import type { Film } from './film.js';
import type { Played } from './played.js';

/** Composes and encodes each frame while the browser draws the next. */
export class FilmWriter {
  frames = 0;
  /** Of the first frame. */
  size: Size | undefined;
  /** Empty until the film is finished. */
  timeline: TimelineEntry[] = [];
  /** The PNGs of `screenshot` steps, by path. */
  readonly screenshots = new Map<string, Buffer>();
  private readonly blank: BlankCheck;
  private readonly recycler = new Recycler();
  private writing = Promise.resolve();

  constructor(
    request: Request,
    /** Screenshots are composed by the first. */
    readonly films: Film[],
    private readonly job: Job,
    private readonly onWritten: (frame: PageFrame, images: Image[]) => Promise<void>,
  ) {
    this.blank = new BlankCheck(request);
  }

  get encoders(): Encoder[] {
    return this.films.flatMap(({ encoder }) => encoder ?? []);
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

  /** Resolves when every frame so far has gone to its encoder. */
  written(): Promise<void> {
    return this.writing;
  }

  async finish({ sounds, timeline }: Played): Promise<void> {
    this.timeline = timeline;
    const tracks = { sounds, chapters: timeline.filter(({ kind }) => kind === 'chapter') };
    await this.writing;
    await Promise.all([...this.encoders.map((each) => each.finish(tracks)), this.blank.warn(this.job)]);
  }

  private async write(frame: PageFrame): Promise<void> {
    // Lets the request for the next tick go out first.
    await nextTurn();
    this.job.signal.throwIfAborted();
    this.blank.see(frame);
    if (frame.screenshot) {
      const { image } = await this.films[0]!.compose(frame);
      return void this.screenshots.set(frame.screenshot, await toPng(image));
    }
    const pictures = await Promise.all(this.films.map((film) => film.write(frame)));
    this.frames++;
    this.size ??= wholeOf(pictures[0]!.image);
    const images = pictures.map(({ image }) => image);
    await this.onWritten(frame, images);
    const sent = Promise.all(this.encoders.map((each) => each.sent));
    void this.recycler.after([frame.picture.image, ...images], sent);
  }
}
