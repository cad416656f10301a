import { text } from 'node:stream/consumers';
import type { Child } from '../../system/child.js';
import { RecordingError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { fileUrl } from '../ffmpeg/arguments.js';
import { encodingArguments, type Branch } from '../ffmpeg/graph.js';
import { expectSuccess, ffmpegFailure, startFfmpeg } from '../ffmpeg/process.js';
import type { EncodingPlan, Picture } from '../types.js';

/** How far the capture may run ahead of ffmpeg. */
const MOST_QUEUED_BYTES = { packed: 4 * 2 ** 20, raw: 32 * 2 ** 20 };

/** ffmpeg reports the frames of its first output. No codec or user option can change this one's. */
const FRAME_COUNTER: Branch = { filters: (repeat) => [repeat], options: [['-f', 'null']], url: '-' };

/** The ffmpeg that reads the pictures as they are captured. Its failure at any time fails the job. */
export class Pipe {
  private readonly child: Child;
  private readonly report: Promise<string>;
  private readonly mostQueuedBytes: number;
  private isClosed = false;

  /** With a `framesFile`, the pictures are also copied to that file, for outputs that need several passes. */
  constructor(
    private readonly job: Job,
    { ffmpeg, rate }: EncodingPlan,
    picture: Picture,
    branches: Branch[],
    framesFile: string | undefined,
  ) {
    this.mostQueuedBytes = MOST_QUEUED_BYTES[picture.format === 'pam' ? 'raw' : 'packed'];
    this.child = startFfmpeg(job, ffmpeg, [
      ...['-xerror', '-progress', 'pipe:1', '-stats_period', '60'],
      ...encodingArguments('pipe:0', picture, rate, [FRAME_COUNTER, ...branches]),
      ...(framesFile === undefined
        ? []
        : ['-map', '0:v', '-c', 'copy', '-f', 'image2pipe', fileUrl(framesFile)]),
    ]);
    this.report = text(this.child.stdout).catch(() => '');
    void this.child.ended.then((ending) => {
      if (!this.isClosed) job.fail(ffmpegFailure(this.child, ending));
    });
  }

  async send(pieces: Buffer[]): Promise<void> {
    const { stdin } = this.child;
    stdin.cork();
    for (const piece of pieces) stdin.write(piece);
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
