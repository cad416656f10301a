import { text } from 'node:stream/consumers';
import type { Child } from '../../system/child.js';
import { RecordingError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { fileUrl } from '../ffmpeg/arguments.js';
import { encodingArguments, type Branch } from '../ffmpeg/graph.js';
import { expectSuccess, ffmpegFailure, startFfmpeg } from '../ffmpeg/process.js';
import type { EncodingPlan, PipedFormat } from '../types.js';

/** How many bytes may wait for ffmpeg before the capture has to pause. */
const MOST_QUEUED_BYTES = { png: 4 * 2 ** 20, jpeg: 4 * 2 ** 20, raw: 32 * 2 ** 20, yuv: 32 * 2 ** 20 };

/** A null output that only counts frames. It goes first, because ffmpeg reports the count of its first output. */
const FRAME_COUNTER: Branch = { filters: (repeat) => [repeat], options: [['-f', 'null']], url: '-' };

/** The ffmpeg process that receives frames as they are captured. If it exits early, the job fails. */
export class Pipe {
  /** Resolves once all that was given to `send` has left this process. */
  sent = Promise.resolve();
  private readonly child: Child;
  private readonly report: Promise<string>;
  private readonly mostQueuedBytes: number;
  private isClosed = false;

  /** With a `framesFile`, the pictures are also copied to that file, for outputs that need several passes. */
  constructor(
    private readonly job: Job,
    { ffmpeg, rate }: EncodingPlan,
    picture: PipedFormat,
    branches: Branch[],
    framesFile: string | undefined,
  ) {
    this.mostQueuedBytes = MOST_QUEUED_BYTES[picture.format];
    this.child = startFfmpeg(job, ffmpeg, [
      ...['-xerror', '-progress', 'pipe:1', '-stats_period', '60'],
      ...encodingArguments('pipe:0', picture, rate, [FRAME_COUNTER, ...branches]),
      ...(framesFile === undefined
        ? []
        : ['-map', '0:v', '-c', 'copy', '-f', 'image2pipe', fileUrl(framesFile)]),
    ]);
    this.report = text(this.child.stdout).catch(() => '');
    void this.child.ended.then((ending) => {
      if (!this.isClosed) job.fail(ffmpegFailure(this.child.log, ending));
    });
  }

  async send(pieces: Buffer[]): Promise<void> {
    const { stdin } = this.child;
    stdin.cork();
    for (const piece of pieces.slice(0, -1)) stdin.write(piece);
    if (pieces.length > 0) this.sent = new Promise((resolve) => stdin.write(pieces.at(-1), () => resolve()));
    stdin.uncork();
    const isBehind = stdin.writableLength > this.mostQueuedBytes;
    await this.job.guard(
      isBehind ? new Promise<void>((resolve) => stdin.once('drain', resolve)) : Promise.resolve(),
    );
  }

  async close(frames: number): Promise<void> {
    this.isClosed = true;
    this.child.stdin.end();
    await expectSuccess(this.job, this.child);
    const taken = Number((await this.report).match(/(?<=^frame=)\d+/gm)?.at(-1) ?? 0);
    if (taken !== frames) throw new RecordingError(`ffmpeg took ${taken} of ${frames} frames.`);
  }
}
