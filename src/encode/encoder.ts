import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../system/job.js';
import { removeLater } from '../system/temporary.js';
import { fileUrl, toArguments, videoOptions } from './ffmpeg/arguments.js';
import { paddedSize } from './ffmpeg/filters.js';
import { commitAll, type Delivery } from './files/commit.js';
import { STAGING_PREFIX } from './files/destination.js';
import { sequenceMoves, stagedPattern } from './files/sequence.js';
import { FrameStream } from './pipe/frame-stream.js';
import { Pipe } from './pipe/pipe.js';
import type { EncodingPlan, Output, Picture, Size, SoundClip, WrittenOutput } from './types.js';

export interface Encoder {
  /** The first output's size, after padding. */
  readonly size: Size;
  /** Adds one frame. Pass the same Buffer again for a frame that has not changed, and never change one. */
  write(image: Buffer): Promise<void>;
  /** Completes every output under a temporary name. */
  finish(pageSounds?: SoundClip[]): Promise<void>;
  /** Renames the finished outputs into place. */
  commit(): Promise<WrittenOutput[]>;
}

export function startEncoder(plan: EncodingPlan, picture: Picture, job: Job): Encoder {
  const staged = plan.outputs.map((output) => {
    const folder = mkdtempSync(join(output.destination.anchor, STAGING_PREFIX));
    removeLater(job.stack, folder);
    return {
      output,
      folder,
      file: output.destination.numbering ? stagedPattern(folder) : join(folder, 'video'),
    };
  });
  const stream = new FrameStream(picture, false);
  const pipe = new Pipe(
    job,
    plan,
    picture,
    staged.flatMap(({ output, file }) => [
      ...toArguments(videoOptions(output, picture, plan.rate)),
      fileUrl(file),
    ]),
  );
  let frames = 0;
  const deliveries: Delivery[] = [];
  return {
    size: paddedSize(plan.outputs[0] as Output, picture),
    async write(image) {
      frames++;
      await pipe.send(await stream.next(image));
    },
    async finish() {
      await pipe.send(stream.end());
      await pipe.close(frames);
      for (const {
        output: { destination },
        folder,
        file,
      } of staged) {
        const { numbering, given, path } = destination;
        const moves = numbering
          ? await sequenceMoves(job, destination, numbering, folder, frames)
          : [{ from: file, to: path }];
        deliveries.push({ given, staging: folder, moves });
      }
    },
    commit: () => job.guard(Promise.resolve()).then(() => commitAll(deliveries)),
  };
}
