import type { ClockedPage, PageOptions } from '../clocked-page/index.js';
import { haveSamePixels } from '../system/images.js';
import type { Job } from '../system/job.js';
import { Cropper } from './crop.js';
import type { PageFrame } from './page-frames.js';
import { Playthrough, type Frames, type PlayOptions } from './playthrough.js';
import type { Request } from './request.js';
import { StepError } from './step-failure.js';
import type { ReadStep } from './steps/index.js';

/** Opens the page for one pass. */
export type OpenPass = (pass: Pick<PageOptions, 'isRepeat'>) => Promise<ClockedPage>;

/**
 * Gives the frames of a request, in two passes if need be. A live server cannot be slowed down. So once the page listens
 * to one, it plays on in real time with no pictures, while the proxy keeps what comes and when. A second page then
 * plays that copy, and gives the remaining frames.
 */
export class Player {
  /** The steps that came one by one, for any later pass. */
  readonly performed: ReadStep[] = [];
  private firstWanted = 0;
  /** The last frame that was given out. */
  private last: PageFrame | undefined;
  private readonly cropper: Cropper | undefined;

  static async open(open: OpenPass, request: Request, job: Job, options: PlayOptions = {}): Promise<Player> {
    // A single picture is taken only at the end, so it cannot slow the page down.
    const first = { ...options, yieldsToServers: !options.takesOneFrame };
    return new Player(open, job, options, new Playthrough(await open({}), request, first));
  }

  private constructor(
    private readonly open: OpenPass,
    private readonly job: Job,
    private readonly options: PlayOptions,
    /** The pass that gives frames now. */
    public current: Playthrough,
  ) {
    const { crop } = current.request;
    this.cropper = crop && !options.isShared ? new Cropper(crop, job, options.onKept) : undefined;
  }

  get page(): ClockedPage {
    return this.current.page;
  }

  /** Frames before `index` are played without being pictured or yielded. */
  skipTo(index: number): void {
    this.firstWanted = index;
    this.current.skipTo(index);
  }

  /** Does the set-up. It yields only the screenshots of its steps. */
  start(): Frames {
    return this.unlessCropping(this.unlessTiming(this.current.start()));
  }

  /** The frames that a step takes, and then its value. They may come only with `rest`. */
  async *perform(step: ReadStep): Frames<unknown> {
    try {
      const value = yield* this.unlessCropping(this.unlessTiming(this.current.perform(step)));
      this.performed.push(step);
      return value;
    } catch (error) {
      if (error instanceof StepError) this.performed.push({ ...step, failedAfter: error.frames });
      throw error;
    }
  }

  /** All frames that are still due. */
  rest(): Frames {
    return this.cropper?.finish(this.uncroppedRest()) ?? this.uncroppedRest();
  }

  private async *uncroppedRest(): Frames {
    yield* this.unlessTiming(this.current.rest());
    if (this.current.isTimingServer) yield* this.secondPass();
    await this.current.warnOfUnmatched();
  }

  private async *unlessCropping<Result>(frames: Frames<Result>): Frames<Result> {
    return this.cropper ? await this.cropper.keep(frames) : yield* frames;
  }

  private async *unlessTiming<Result>(frames: Frames<Result>): Frames<Result> {
    try {
      for (;;) {
        const next = await frames.next();
        if (next.done) return next.value;
        if (this.current.isTimingServer) continue;
        if (!next.value.screenshot) this.last = next.value;
        yield next.value;
      }
    } finally {
      await frames.return(undefined as Result);
    }
  }

  private async *secondPass(): Frames {
    const { last, job } = this;
    job.log(
      `Timed the page's server for ${(this.page.time / 1000).toFixed(1)} s. Taking the pictures from that copy`,
    );
    await this.page.close();
    const again = new Playthrough(await this.open({ isRepeat: true }), this.current.request, this.options);
    this.current = again;
    // Frame 0 is always taken, because that decides where a crop is.
    for await (const frame of framesWith(this.performed, again)) {
      const { index, screenshot, picture } = frame;
      if (!screenshot && index === last?.index && !(await haveSamePixels(picture.image, last.picture.image)))
        job.warn(
          'uncertain-frame',
          `The page was loaded again to follow its server, and drew frame ${index} differently, so the video may jump there. --verify names what differs.`,
        );
      if (screenshot || (index > (last?.index ?? -1) && index >= this.firstWanted)) yield frame;
      if (!screenshot) again.skipTo(Math.max(this.firstWanted, last?.index ?? 0));
    }
  }
}

/** Plays the steps that came one by one in another pass, and then the rest. */
export async function* framesWith(performed: ReadStep[], player: Player | Playthrough): Frames {
  for (const step of [...performed]) yield* player.perform(step);
  yield* player.rest();
}
