import { BlankCheck } from '../play/blank-check.js';
import type { Picture } from '../play/capture.js';
import type { Frames, PageFrame } from '../play/playthrough.js';
import { drawnLooks, type Request } from '../play/request.js';
import { oncePerImage, openImage, rawImage } from '../system/images.js';
import type { Job } from '../system/job.js';
import type { Compositor } from './compositor.js';

/** Call it for one frame after another. Its image is the same object as before if nothing has changed. */
export type Compose = (frame: PageFrame) => Promise<Picture>;

/** Makes the function that turns the page's pictures and their cues into the film's. It needs no browser. */
export function composerFor(request: Request, job: Pick<Job, 'warn'>): Compose {
  const looks = drawnLooks(request);
  if (!looks) return resizerFor(request.settings.outputWidth);
  let compositor: Compositor | undefined;
  return async ({ picture, cues }) => {
    // sharp is slow to load, and most recordings never need it.
    compositor ??= await (await import('./compositor.js')).Compositor.open(looks, request.settings, job);
    return compositor.draw(picture, cues);
  };
}

/** The same frames, with the film's pictures in place of the page's. */
export async function* composed(frames: Frames, request: Request, job: Job): Frames {
  const compose = composerFor(request, job);
  const blank = new BlankCheck(request);
  for await (const frame of frames) yield (blank.see(frame), { ...frame, picture: await compose(frame) });
  await blank.warn(job);
}

function resizerFor(width: number | undefined): Compose {
  const resize = oncePerImage(async (image) => rawImage((await openImage(image)).resize({ width })));
  return async ({ picture: { image, view } }) => {
    if (width === undefined || width === image.width) return { image, view };
    return { image: await resize(image), view: { ...view, scale: (view.scale * width) / image.width } };
  };
}
