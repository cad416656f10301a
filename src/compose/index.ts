import type { Picture } from '../play/capture.js';
import { oncePerImage, openImage, rawImage } from '../play/pictures.js';
import type { PageFrame } from '../play/playthrough.js';
import { drawnLooks, type Request } from '../play/request.js';
import type { Warn } from '../system/warnings.js';
import type { Compositor } from './compositor.js';

/** Call it for one frame after another. Its image is the same object as before if nothing has changed. */
export type Compose = (frame: PageFrame) => Promise<Picture>;

/** Makes the function that turns the page's pictures and their cues into the film's. It needs no browser. */
export function composerFor(request: Request, warn: Warn): Compose {
  const looks = drawnLooks(request);
  if (!looks) return resizerFor(request.settings.outputWidth);
  let compositor: Compositor | undefined;
  return async ({ picture, cues }) => {
    // sharp is slow to load, and most recordings never need it.
    compositor ??= await (await import('./compositor.js')).Compositor.open(looks, request.settings, warn);
    return compositor.draw(picture, cues);
  };
}

function resizerFor(width: number | undefined): Compose {
  const resize = oncePerImage(async (image) => rawImage((await openImage(image)).resize({ width })));
  return async ({ picture: { image, view } }) => {
    if (width === undefined || width === image.width) return { image, view };
    return { image: await resize(image), view: { ...view, scale: (view.scale * width) / image.width } };
  };
}
