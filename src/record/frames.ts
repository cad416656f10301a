import { oncePerImage, toPng } from './pictures.js';
import { jobFor, readRequest, type FramesOptions } from './request.js';
import { openTake } from './take.js';

export interface Frame {
  index: number;
  /** Seconds since the first frame, at the output's rate. */
  time: number;
  width: number;
  height: number;
  png: Buffer;
}

/** Yields the frames of a page or an SVG as they are asked for. Leaving the loop stops the browser. It needs no ffmpeg. */
export async function* frames(options: FramesOptions): AsyncGenerator<Frame, void, undefined> {
  const request = readRequest(options);
  const job = jobFor(options, request.settings);
  // The caller may be away between frames when the signal comes.
  job.signal.addEventListener('abort', () => void job.stack.dispose());
  try {
    const { shots } = await openTake(request, job);
    const pngOf = oncePerImage(toPng);
    for await (const { index, total, time, image } of shots) {
      options.onProgress?.({ frames: index + 1, total });
      yield { index, time, width: image.width, height: image.height, png: await job.guard(pngOf(image)) };
    }
    job.signal.throwIfAborted();
  } finally {
    await job.end();
  }
}
