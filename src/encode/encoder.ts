import { join } from 'node:path';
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
import { FrameStream } from './pipe/frame-stream.js';
import { Pipe } from './pipe/pipe.js';
import type { Capture, EncodingPlan, FrameFormat, Size, Tracks, WrittenOutput } from './types.js';

/**
 * Starts ffmpeg. Await each call before making the next. Any failure also fails the job, and whatever is not
 * committed when the job ends is removed.
 */
export class Encoder {
  /** The first output's size, after padding. */
  readonly size: Size;
  private readonly staged: Staged[];
  private readonly capture: Capture;
  private readonly stream: FrameStream;
  private readonly pipe: Pipe;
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
    const branches = this.staged
      .filter(({ output }) => !isGif(output.container))
      .map(({ output, file }) => branchFor(output, picture, file));
    this.size = paddedSize(first.output, picture);
    this.capture = { job, plan, picture, frames: 0, framesFile };
    this.stream = new FrameStream(picture, replayed !== undefined);
    this.pipe = new Pipe(job, plan, picture, branches, replayed && framesFile);
  }

  /** Adds one frame. For a frame that has not changed, pass the same object again. Leave its memory alone until it is `sent`. */
  write(image: Image): Promise<void> {
    return this.step(async () => {
      this.capture.frames++;
      await this.pipe.send(await this.stream.next(image));
    });
  }

  /** Resolves once the pixels of all frames so far have left this process. */
  get sent(): Promise<void> {
    return this.pipe.sent;
  }

  /** Completes every output under a temporary name. */
  finish(tracks: Tracks = { sounds: [], chapters: [] }): Promise<void> {
    return this.step(async () => {
      if (this.capture.frames === 0) throw new RecordingError('No frame was captured.');
      await this.pipe.send(this.stream.end());
      await this.pipe.close(this.capture.frames);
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
