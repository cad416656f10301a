import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { IS_FIREFOX } from '../host.js';
import type { Tree } from '../page/tree.js';
import { LONGEST_SILENCE_MS, type Arrivals } from './arrivals.js';
import { ENDINGS, nextEvent } from './background-work.js';
import { endpointOf } from './requests.js';

/**
 * Makes the function that keeps time still for an image or an imported style sheet. Chrome tells its driver of these
 * in time, and Firefox does not. The wait is short, as they can be cancelled without a word; the driver has slow ones.
 */
export function assetHolder(
  clock: Clock,
  arrivals: Arrivals,
  tree: Tree | undefined,
): (url: string, isImage: boolean) => void {
  if (!tree || !IS_FIREFOX) return () => {};
  const RealImage = Image;
  const isPoster = (url: string): boolean =>
    tree.all<HTMLVideoElement>('video').some(({ poster }) => poster === url);
  const seen = new Set<string>();

  /** An image shows only when another thread has read its size. An element shares the page's copy, and tells when. */
  const holdForSize = (url: string): void => {
    const image = new RealImage();
    Element.prototype.setAttribute.call(image, 'src', url);
    clock.holdUnlessEndless(nextEvent(image, ENDINGS), { warning: tooSlow(endpointOf(url)) });
  };

  return (url, isImage) => {
    if (seen.has(url)) return;
    seen.add(url);
    const arrived = arrivals.of(url).then((initiator) => {
      // An img element has an event of its own to wait for.
      if (isImage && (initiator !== 'img' || isPoster(url))) holdForSize(url);
    });
    const limit = { ms: LONGEST_SILENCE_MS, warning: tooSlow(endpointOf(url)), warnsOnlyIfLate: true };
    clock.holdForLoad({ url, ended: arrived, limit });
  };
}
