import { BlankCheck } from '../play/blank-check.js';
import type { Picture } from '../play/capture.js';
import type { CardPages } from '../play/card-pages.js';
import type { PageFrame } from '../play/page-frames.js';
import type { Frames } from '../play/playthrough.js';
import { canvasOf, drawnLooks, type Looks, type Request } from '../play/request.js';
import { lasting, Recycler } from '../system/bands.js';
import type { Size } from '../system/boxes.js';
import { oncePerImage, openImage, rawImage, type Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import { asRaw, crossFade } from './blend.js';
import { withStills } from './stills.js';

/**
 * Call it for one frame after another. Its image is the same object as before if nothing has changed. A frame that is
 * skipped is not drawn, and its result is of no use. A card needs all its frames, and the one before it.
 */
export type Compose = (frame: PageFrame, isSkipped?: boolean) => Promise<Picture>;

interface FilmOptions {
  canvas?: Size;
  /** Needed if a card has a page of its own. */
  cardPages?: CardPages;
}

/** Makes the function that turns the page's pictures and their cues into one film's. It needs no browser. */
export function composerFor(request: Request, job: Pick<Job, 'warn'>, options: FilmOptions = {}): Compose {
  const looks = drawnLooks(request);
  let drawer: { height: number; draw: Compose } | undefined;
  const draw: Compose = async (frame, isSkipped) => {
    // With --full-page, a page that grows is laid out anew.
    const { height } = frame.picture.image;
    if (drawer?.height !== height)
      drawer = { height, draw: await drawerFor(request, looks!, frame.picture, options, job) };
    return drawer.draw(frame, isSkipped);
  };
  const compose = looks ? draw : resizerFor(request.settings.outputWidth);
  return withStills(request.looks?.isSeamless ? returningToStart(compose) : compose, request.settings.scale);
}

/** The same frames, with the film's pictures in place of the page's. A picture lasts until the next has been used. */
export async function* composed(
  frames: Frames,
  request: Request,
  job: Job,
  cardPages?: CardPages,
  skips?: (frame: PageFrame) => boolean,
): Frames {
  const compose = composerFor(request, job, { canvas: canvasOf(request), cardPages });
  const [blank, recycler] = [new BlankCheck(request), new Recycler()];
  for await (const frame of frames) {
    blank.see(frame);
    const picture = await compose(frame, skips?.(frame));
    yield { ...frame, picture };
    await recycler.after([frame.picture.image, picture.image]);
  }
  await blank.warn(job);
}

async function drawerFor(
  request: Request,
  given: Looks,
  first: Picture,
  { canvas, cardPages }: FilmOptions,
  job: Pick<Job, 'warn'>,
): Promise<Compose> {
  // sharp is slow to load, and most recordings never need it.
  const [{ loadLooks }, { Compositor }, { Cards }] = await Promise.all([
    import('./looks.js'),
    import('./compositor.js'),
    import('./cards.js'),
  ]);
  const looks = await loadLooks(request, given, canvas, job);
  const compositor = await Compositor.open(looks, first, job);
  const cards = new Cards(looks, compositor.textScale, cardPages);
  let last: Image | undefined;
  return async ({ picture, cues, screenshot }, isSkipped) => {
    if (isSkipped) return compositor.follow(picture, cues).then(() => picture);
    const { image, view } = await compositor.draw(picture, cues);
    if (screenshot) return { image, view };
    last = cues.card ? await cards.draw(cues.card, image, last) : image;
    return { image: last, view };
  };
}

function resizerFor(width: number | undefined): Compose {
  const resize = oncePerImage(async (image) => rawImage((await openImage(image)).resize({ width })));
  return async ({ picture: { image, view } }, isSkipped) => {
    if (isSkipped || width === undefined || width === image.width) return { image, view };
    return { image: await resize(image), view: { ...view, scale: (view.scale * width) / image.width } };
  };
}

/** All frames become raw, because an encoder takes them in one format. */
function returningToStart(compose: Compose): Compose {
  let first: Image | undefined;
  return async (frame, isUnwanted) => {
    const isSkipped = isUnwanted && first !== undefined;
    const { image, view } = await compose(frame, isSkipped);
    if (frame.screenshot || isSkipped) return { image, view };
    const raw = await asRaw(image);
    return { image: crossFade(raw, (first ??= lasting(raw)), frame.cues.backToStart ?? 0), view };
  };
}
