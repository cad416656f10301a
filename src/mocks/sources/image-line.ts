import type { Clock } from '../clock/clock.js';
import { SHARE_OF_PATIENCE } from '../clock/turns.js';
import type { Tree } from '../page/tree.js';
import { nextEvent } from './background-work.js';

const ENDINGS = ['load', 'error'];
const { addEventListener, dispatchEvent } = EventTarget.prototype;

interface Place {
  /** The type of the event that waits for the images ahead. */
  ending?: string;
  cancelLimit(): void;
}

/**
 * Has the images that a script loads end in the order of asking. They do not take turns with requests,
 * because a page counts on their events coming before its own load event.
 */
export class ImageLine {
  private readonly places = new Map<HTMLImageElement, Place>();
  private readonly onGivenUp = new WeakMap<Node, () => void>();
  private readonly sources = new MutationObserver((records) => {
    for (const { target } of records) {
      if (!hasSource(target as HTMLImageElement)) this.onGivenUp.get(target)?.();
    }
    this.moveUp();
  });

  constructor(
    private readonly clock: Clock,
    tree: Tree,
  ) {
    for (const type of ENDINGS) tree.listen(type, this.onEnding);
  }

  /** Call it when the image has been given a source. */
  join(image: HTMLImageElement): void {
    this.leave(image);
    const { host, patience } = this.clock;
    const cancelLimit = host.after(SHARE_OF_PATIENCE * patience, () => {
      if (!this.places.get(image)?.ending) this.leave(image);
      this.moveUp();
    });
    this.places.set(image, { cancelLimit });
    this.watch(image);
    for (const type of ENDINGS) addEventListener.call(image, type, this.onEnding, true);
  }

  /** Resolves when the page hears of the image's end, or takes its source away, which sends no event. */
  ended(image: HTMLImageElement): Promise<void> {
    this.watch(image);
    return Promise.race([
      nextEvent(image, ENDINGS),
      new Promise<void>((resolve) => {
        const earlier = this.onGivenUp.get(image);
        this.onGivenUp.set(image, () => resolve(earlier?.()));
      }),
    ]);
  }

  private readonly onEnding = (event: Event): void => {
    const image = event.target as HTMLImageElement;
    const place = this.places.get(image);
    if (!place || !event.isTrusted) return;
    // With no other in the line, the page can have the browser's own event.
    if (this.places.size === 1) return this.leave(image);
    event.stopImmediatePropagation();
    place.ending = event.type;
    this.moveUp();
  };

  private moveUp(): void {
    for (const [image, { ending }] of this.places) {
      if (!ending && hasSource(image) && image.loading !== 'lazy') return;
      this.leave(image);
      if (ending) dispatchEvent.call(image, new Event(ending));
    }
  }

  private watch(image: HTMLImageElement): void {
    this.sources.observe(image, { attributeFilter: ['src', 'srcset', 'loading'] });
  }

  private leave(image: HTMLImageElement): void {
    this.places.get(image)?.cancelLimit();
    this.places.delete(image);
  }
}

function hasSource(image: HTMLImageElement): boolean {
  return image.hasAttribute('src') || image.hasAttribute('srcset');
}
