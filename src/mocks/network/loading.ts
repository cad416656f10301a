import type { Clock } from '../clock/clock.js';
import { NO_LIMIT, RAISE_TIMEOUT, tooSlow } from '../clock/limits.js';
import type { Load } from '../clock/open-loads.js';
import { realAnimationFrame } from '../host.js';
import type { Tree } from '../document/tree.js';
import { nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import type { LateKey } from '../proxy-protocol.js';
import { END_EVENTS, nextEvent } from '../events.js';
import { ImageLoadQueue, sourceOf } from './image-load-queue.js';
import { endpointOf, withoutFragment } from './urls.js';

export const ANY_FILE: LateKey = 'any file';

const { decode } = HTMLImageElement.prototype;

/** Keeps time still while the document, its images and its fonts load. */
export function mockLoading(clock: Clock, tree: Tree): void {
  const images = tree.cachedQuery<HTMLImageElement>('img');
  const awaited = new WeakMap<HTMLImageElement, string>();
  const queue = new ImageLoadQueue(clock, tree);
  let awaitedFonts: Promise<unknown> | undefined;

  const holdForImage = (image: HTMLImageElement): void => {
    const source = sourceOf(image);
    if (image.complete || awaited.get(image) === source) return;
    if (image.loading === 'lazy') {
      if (!isInView(image)) return;
      clock.requestPaint();
    }
    awaited.set(image, source);
    clock.holdForLoad({
      url: withoutFragment(image.src),
      ended: queue.ended(image).then(() => awaited.delete(image)),
      limit: clock.limits.forLoad(() => (image.complete ? undefined : tooSlow(endpointOf(image.src)))),
    });
  };

  // Watch the setters, because an image that is only drawn to a canvas is never in the document.
  const onSource = (image: HTMLImageElement): void => {
    if (image.ownerDocument !== document) return;
    queue.add(image);
    queueMicrotask(() => image.loading !== 'lazy' && holdForImage(image));
  };
  for (const name of ['src', 'srcset'] as const) {
    const source = nativeAccessor(HTMLImageElement.prototype, name);
    patchAccessor(HTMLImageElement.prototype, name, {
      set: (image, url) => (source.set(image, url), onSource(image)),
    });
  }
  patchMethod(HTMLImageElement.prototype, 'setAttribute', (image, _original, name, value) => {
    Element.prototype.setAttribute.call(image, name, value);
    if (/^src(set)?$/i.test(name)) onSource(image);
  });

  // Chrome's native `decode()` waits for real frames. Waiting for the load is enough, as drawing decodes anyway.
  patchMethod(HTMLImageElement.prototype, 'decode', (image) => {
    holdForImage(image);
    return imageLoaded(image);
  });

  const holdForFonts = (): void => {
    if (document.fonts.status === 'loading' && awaitedFonts !== document.fonts.ready) {
      awaitedFonts = document.fonts.ready;
      clock.loads.add({ url: ANY_FILE, ended: awaitedFonts, limit: clock.limits.forLoad(tooSlow('A font')) });
    }
  };

  // A deferred load delays the document's load event, so wait for that event again once the load resumes.
  clock.loads.onDeferred((_url, isDeferred) => isDeferred || clock.hold(documentLoaded(clock), NO_LIMIT));

  let searchedAt = -1;
  clock.add({
    settle() {
      holdForFonts();
      if (searchedAt === tree.version) return;
      searchedAt = tree.version;
      // Lazy images are left to `layout`, which decides whether they load.
      for (const image of images()) if (image.loading !== 'lazy') holdForImage(image);
    },
    layout() {
      // Force a layout, which starts the loading of fonts and backgrounds.
      document.documentElement?.getBoundingClientRect();
      images().forEach(holdForImage);
      holdForFonts();
    },
  });

  // Compute styles at fixed points, since whether a change starts a transition depends on the styles before it.
  tree.listenOnWindow('DOMContentLoaded', () => clock.adopt());
  tree.listenOnWindow('load', () => clock.adopt());
  // Adopt new animations in every real frame, or a short one could end in real time before the next tick.
  let adoptedAt = -1;
  const everyRealFrame = (): void => {
    if (clock.now === 0 || adoptedAt !== tree.version) clock.adopt();
    adoptedAt = tree.version;
    realAnimationFrame(everyRealFrame);
  };
  realAnimationFrame(everyRealFrame);
  for (const type of ['animationstart', 'transitionrun'])
    tree.listen(
      type,
      once(() => clock.adopt()),
    );
}

export async function imageLoaded(image: HTMLImageElement): Promise<void> {
  // The browser starts on a new source in a microtask.
  await Promise.resolve();
  if (!image.complete) await nextEvent(image, END_EVENTS);
  if (image.naturalWidth === 0) await decode.call(image);
}

const notWaitedFor = new WeakSet<Document>();
const loadsOfDocuments = new WeakMap<Document, Load>();

/** Resolves once the document has loaded, or once it is parsed and something in it takes page time or too long. */
export async function documentLoaded(clock: Clock): Promise<void> {
  const { limits, loads } = clock;
  // Polled, because a stopped or reopened document sends no load event.
  const isComplete = (): boolean => document.readyState === 'complete' || notWaitedFor.has(document);
  if (isComplete()) return;
  // Parsing needs no limit here, because the recorder's own time-out covers it.
  await limits.until(() => document.readyState !== 'loading' || isComplete(), NO_LIMIT);
  const hasEnded = (): boolean => isComplete() || loads.isAnyDeferred;
  if (hasEnded()) return;
  if (!loadsOfDocuments.has(document)) {
    const limit = limits.forLoad(() => {
      notWaitedFor.add(document);
      return `${endpointOf(location.href)} did not finish loading in time and is recorded as it is. ${RAISE_TIMEOUT}`;
    });
    const ended = limits.until(hasEnded, NO_LIMIT).then(() => loadsOfDocuments.delete(document));
    loadsOfDocuments.set(document, { url: ANY_FILE, ended, limit });
    loads.add(loadsOfDocuments.get(document)!);
  }
  const load = loadsOfDocuments.get(document)!;
  await limits.until(() => hasEnded() || loads.isLate(load), NO_LIMIT);
}

export function isInView(element: Element): boolean {
  const { top, left, bottom, right } = element.getBoundingClientRect();
  return element.checkVisibility() && bottom >= 0 && right >= 0 && top <= innerHeight && left <= innerWidth;
}

/** Returns a listener that runs `action` at most once per real frame. */
function once(action: () => void): () => void {
  let isDue = true;
  return () => {
    if (!isDue) return;
    isDue = false;
    action();
    realAnimationFrame(() => (isDue = true));
  };
}
