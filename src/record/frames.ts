import { HarWriter, PageOpener, resolveInput, type SharedByPages } from '../clocked-page/index.js';
import type { Job } from '../system/job.js';
import { oncePerImage, toPng } from './pictures.js';
import { playOnDemand } from './play.js';
import { jobFor, type Callbacks, type Request } from './request.js';
import { Screenshots } from './screenshots.js';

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
  const job = jobFor(options, request);
  // The caller may be away between frames when the signal comes.
  job.signal.addEventListener('abort', () => void job.stack.dispose());
  try {
    await request.startServer?.(job);
    const harWriter = await HarWriter.open(request.settings, job);
    const page = await (await openerForFrames(request, job, { harWriter })).open(job);
    const screenshots = new Screenshots();
    const pngOf = oncePerImage(toPng);
    for await (const { index, total, time, image } of playOnDemand(page, request, screenshots.keep)) {
      options.onProgress?.({ frames: index + 1, total });
      yield { index, time, width: image.width, height: image.height, png: await job.guard(pngOf(image)) };
    }
    job.signal.throwIfAborted();
    await screenshots.commit();
    await harWriter?.commit();
  } finally {
    await job.end();
  }
}

/** For a caller that looks at the frames itself, and writes no video. */
export async function openerForFrames(
  { input, settings }: Request,
  job: Job,
  shared: SharedByPages,
): Promise<PageOpener> {
  if (settings.verify)
    job.warn(
      'option-ignored',
      'Nothing is verified, because verify applies only to recordings that are written to files.',
    );
  return job.guard(PageOpener.prepare(await resolveInput(input, settings.root), settings, job, shared));
}
