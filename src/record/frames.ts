import { oncePerImage, toPng } from './pictures.js';
import { jobFor, type Callbacks, type Request } from './request.js';
import { openTake } from './take.js';

export interface Frame {
  index: number;
  /** Seconds since the first frame, at the output's rate. */
  time: number;
  width: number;
  height: number;
  png: Buffer;
}

export async function* framesOf(
  request: Request,
  options: Callbacks,
): AsyncGenerator<Frame, void, undefined> {
  const job = jobFor(options, request.settings);
  // The caller may be away between frames when the signal comes.
  job.signal.addEventListener('abort', () => void job.stack.dispose());
  try {
    await request.startServer?.(job);
    const { shots } = await openTake(request, job);
    const pngOf = oncePerImage(toPng);
    for await (const { index, total, time, image } of shots) {
      options.onProgress?.({ frames: index + 1, total });
      yield { index, time, width: image.width, height: image.height, png: await job.guard(pngOf(image)) };
    }
    job.signal.throwIfAborted();
    await request.script?.commit();
  } finally {
    await job.end();
  }
}
