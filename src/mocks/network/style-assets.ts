import type { Clock } from '../clock/clock.js';
import { tooSlow, type Limit } from '../clock/limits.js';
import type { Tree } from '../document/tree.js';
import { END_EVENT_WAIT_MS, type FinishedLoads } from './finished-loads.js';
import { END_EVENTS, nextEvent } from '../background/background-work.js';
import { endpointOf } from './requests.js';

/**
 * Makes the function that keeps time still for an image or an imported style sheet. Chrome tells its driver of these
 * in time, and Firefox does not. The wait is short, as they can be cancelled without an event; the driver waits for slow ones.
 */
export function assetHolder(
  clock: Clock,
  finishedLoads: FinishedLoads,
  tree: Tree | undefined,
): (url: string, isImage: boolean) => void {
  if (!tree || !clock.quirks.reportsStyleLoadsLate) return () => {};
  const RealImage = Image;
  const isPoster = (url: string): boolean =>
    tree.all<HTMLVideoElement>('video').some(({ poster }) => poster === url);
  const seen = new Set<string>();

  /** An image shows only when another thread has read its size. An element shares the page's copy, and tells when. */
  const holdForSize = (url: string): void => {
    const image = new RealImage();
    Element.prototype.setAttribute.call(image, 'src', url);
    clock.holdUnlessEndless(nextEvent(image, END_EVENTS), {
      code: 'slow-load',
      warning: tooSlow(endpointOf(url)),
    });
  };

  return (url, isImage) => {
    if (seen.has(url)) return;
    seen.add(url);
    const arrived = finishedLoads.waitFor(url).then((initiator) => {
      // An img element has an event of its own to wait for.
      if (isImage && (initiator !== 'img' || isPoster(url))) holdForSize(url);
    });
    const limit: Limit = {
      ms: END_EVENT_WAIT_MS,
      code: 'slow-load',
      warning: tooSlow(endpointOf(url)),
      warnsOnlyIfLate: true,
    };
    clock.holdForLoad({ url, ended: arrived, limit });
  };
}
