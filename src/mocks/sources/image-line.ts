import type { Clock } from '../clock/clock.js';
import { keepsPlace, OVERTAKEN } from '../clock/turns.js';
import type { Tree } from '../page/tree.js';
import { patchMethod } from '../patch.js';
import { ENDINGS, nextEvent } from './background-work.js';

const { addEventListener, dispatchEvent } = EventTarget.prototype;

interface Place {
  /** The event that waits for the images ahead, and the source that it is about. */
  ending?: { type: string; source: string };
  onLeaving(): void;
}

/**
 * Has the images that a script loads end in the order of asking. They do not take turns with requests,
 * because a page counts on their events coming before its own load event.
 */
export class ImageLine {
  private readonly places = new Map<HTMLImageElement, Place>();
  private readonly waits = new WeakMap<Node, { ended: Promise<unknown>; giveUp(): void }>();
  private readonly sources = new MutationObserver((records) => {
    for (const { target } of records) {
      if (!sourceOf(target as HTMLImageElement)) this.waits.get(target)?.giveUp();
    }
    this.moveUp();
  });
  private isMoving = false;

  constructor(
    private readonly clock: Clock,
    tree: Tree,
  ) {
    for (const type of ENDINGS) tree.listen(type, this.onEnding);
    clock.loads.onPutOff((url) => {
      for (const image of this.places.keys()) if (image.src === url && !image.complete) this.leave(image);
      this.moveUp();
    });
    tree.listenOnWindow('load', () => {
      while (this.tellFirst());
    });
    // Outside the document, only a listener that was added earlier comes before the page's.
    patchMethod(HTMLImageElement.prototype, 'addEventListener', (image, _original, ...args) => {
      this.listenTo(image);
      EventTarget.prototype.addEventListener.apply(image, args);
    });
  }

  /** Call it when the image has been given a source. */
  join(image: HTMLImageElement): void {
    this.leave(image);
    const left = new Promise<void>((onLeaving) => this.places.set(image, { onLeaving }));
    void keepsPlace(this.clock, left).then((isInTime) => {
      if (isInTime || this.places.get(image)?.ending) return;
      this.leave(image);
      if ([...this.places.values()].some(({ ending }) => ending)) this.clock.warn(OVERTAKEN);
      this.moveUp();
    });
    this.watch(image);
    this.listenTo(image);
  }

  /** Resolves when the page hears of the image's end, or takes its source away, which sends no event. */
  ended(image: HTMLImageElement): Promise<unknown> {
    const known = this.waits.get(image);
    if (known) return known.ended;
    this.watch(image);
    let giveUp = (): void => {};
    const ended = new Promise<void>((resolve) => {
      giveUp = () => resolve(void this.waits.delete(image));
      void nextEvent(image, ENDINGS).then(giveUp);
    });
    this.waits.set(image, { ended, giveUp });
    return ended;
  }

  private readonly onEnding = (event: Event): void => {
    const image = event.target as HTMLImageElement;
    const place = this.places.get(image);
    if (!place || !event.isTrusted) return;
    // With no other in the line, the page can have the browser's own event.
    if (this.places.size === 1) return this.leave(image);
    event.stopImmediatePropagation();
    place.ending = { type: event.type, source: sourceOf(image) };
    this.moveUp();
  };

  /** One image in a task, so that each one's promises settle before the next. */
  private moveUp(): void {
    if (this.isMoving || !this.tellFirst()) return;
    this.isMoving = true;
    this.clock.hold(
      this.clock.host.nextTask().then(() => {
        this.isMoving = false;
        this.moveUp();
      }),
    );
  }

  /** Returns false if the line is empty, or its first image is still loading. */
  private tellFirst(): boolean {
    for (const [image, { ending }] of this.places) {
      if (!ending && sourceOf(image) && image.loading !== 'lazy') return false;
      this.leave(image);
      if (ending?.source !== sourceOf(image)) continue;
      dispatchEvent.call(image, new Event(ending.type));
      return true;
    }
    return false;
  }

  private listenTo(image: HTMLImageElement): void {
    for (const type of ENDINGS) addEventListener.call(image, type, this.onEnding, true);
  }

  private watch(image: HTMLImageElement): void {
    this.sources.observe(image, { attributeFilter: ['src', 'srcset', 'loading'] });
  }

  private leave(image: HTMLImageElement): void {
    this.places.get(image)?.onLeaving();
    this.places.delete(image);
  }
}

/** Empty only if it has neither attribute. */
export function sourceOf(image: HTMLImageElement): string {
  return ['src', 'srcset']
    .map((name) => (image.hasAttribute(name) ? `${name}=${image.getAttribute(name)}` : ''))
    .join('');
}
