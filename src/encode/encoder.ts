import { join } from 'node:path';
import { wholeOf } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import type { Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import { completeOutputs } from './complete.js';
import { isGif } from './containers.js';
import { paddedSize } from './ffmpeg/filters.js';
import { branchFor } from './ffmpeg/graph.js';
import { commitAll, type Delivery } from './files/commit.js';
import { writeFailure } from './files/file-error.js';
import { stageOutput, type Staged } from './files/staging.js';
import { FrameStream, type Stream } from './pipe/frame-stream.js';
import { Pipe } from './pipe/pipe.js';
import { suitsYuv, YuvStream } from './pipe/yuv-stream.js';
import type {
  Capture,
  EncodingPlan,
  FrameFormat,
  PipedFormat,
  Size,
  Tracks,
  WrittenOutput,
} from './types.js';

/**
 * Starts ffmpeg. Await each call before making the next. Any failure also fails the job, and whatever is not
 * committed when the job ends is removed.
 */
export class Encoder {
  /** The first output's size, after padding. */
  readonly size: Size;
  private readonly staged: Staged[];
  private readonly capture: Capture;
  private readonly feeds: Array<{ stream: Stream; pipe: Pipe }> = [];
  private readonly outputNames: string;
  private deliveries: Delivery[] | undefined;

  constructor(plan: EncodingPlan, picture: FrameFormat, job: Job) {
    this.outputNames = plan.outputs.map(({ destination }) => destination.given).join('", "');
    this.staged = plan.outputs.map((output) => stageOutput(job.stack, output));
    const first = this.staged[0] as Staged;
    const replayed = this.staged.find(
      ({ output }) => isGif(output.container) || output.maxSize !== undefined,
    );
    const framesFile = join((replayed ?? first).folder, 'spool');
    const videos = this.staged.filter(({ output }) => !isGif(output.container));
    const plain = videos.filter(({ output }) => suitsYuv(picture, output));
    const others = videos.filter((each) => !plain.includes(each));
    const pipeTo = (outputs: Staged[], piped: PipedFormat, copy?: string): Pipe =>
      new Pipe(
        job,
        plan,
        piped,
        outputs.map(({ output, file }) => branchFor(output, piped, file)),
        copy,
      );
    // Two pipes if need be, so that no output's pixels depend on which others there are.
    if (plain.length > 0) {
      const pipe = pipeTo(plain, { ...wholeOf(picture), format: 'yuv' });
      this.feeds.push({ pipe, stream: new YuvStream(picture, () => pipe.sent) });
    }
    if (others.length > 0 || replayed) {
      const pipe = pipeTo(others, picture, replayed && framesFile);
      this.feeds.push({ pipe, stream: new FrameStream(picture, replayed !== undefined) });
    }
    this.size = paddedSize(first.output, picture);
    this.capture = { job, plan, picture, frames: 0, framesFile };
  }

  /** Adds one frame. For a frame that has not changed, pass the same object again. Leave its memory alone until it is `sent`. */
  write(image: Image): Promise<void> {
    return this.step(async () => {
      this.capture.frames++;
      await Promise.all(this.feeds.map(async ({ stream, pipe }) => pipe.send(await stream.next(image))));
    });
  }

  /** Resolves once the memory of all frames so far is no longer needed. */
  get sent(): Promise<void> {
    // A `YuvStream` sends a copy.
    return this.feeds.find(({ stream }) => stream instanceof FrameStream)?.pipe.sent ?? Promise.resolve();
  }

  /** Completes every output under a temporary name. */
  finish(tracks: Tracks = { sounds: [], chapters: [] }): Promise<void> {
    return this.step(async () => {
      if (this.capture.frames === 0) throw new RecordingError('No frame was captured.');
      const { frames } = this.capture;
      await Promise.all(
        this.feeds.map(({ stream, pipe }) => pipe.send(stream.end()).then(() => pipe.close(frames))),
      );
      this.deliveries = await completeOutputs(this.capture, this.staged, tracks);
    });
  }

  /** Renames the finished outputs into place, together with `others`. */
  commit(others: Delivery[] = []): Promise<WrittenOutput[]> {
    return this.step(() => commitAll([...this.finished, ...others]));
  }

  /** The outputs under their temporary names, for another encoder's commit. */
  get finished(): Delivery[] {
    if (!this.deliveries) throw new RecordingError('The outputs are not finished.');
    return this.deliveries;
  }

  private async step<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const { job } = this.capture;
    try {
      job.signal.throwIfAborted();
      return await work();
    } catch (error) {
      job.fail(writeFailure(this.outputNames, error));
      throw job.signal.reason;
    }
  }
}
