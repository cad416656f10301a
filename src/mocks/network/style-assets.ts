import type { Clock } from '../clock/clock.js';
import { tooSlow, type Limit } from '../clock/limits.js';
import type { Tree } from '../document/tree.js';
import { END_EVENT_WAIT_MS, type FinishedLoads } from './finished-loads.js';
import { END_EVENTS, nextEvent } from '../events.js';
import { endpointOf } from './urls.js';

/**
 * Returns a function that holds the clock for a style's image or an imported style sheet, in a browser whose driver hears
 * of them too late. The wait is short, since such loads can be cancelled without an event. The driver waits for slow ones.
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

  /** An image shows only after another thread has read its size. A new `<img>` shares the cached copy, and fires then. */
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
      // An `<img>` is already waited for through its own event.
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
