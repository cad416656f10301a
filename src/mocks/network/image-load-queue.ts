import type { Clock } from '../clock/clock.js';
import { endsInTime, OUT_OF_ORDER } from '../clock/completion-order.js';
import type { Tree } from '../document/tree.js';
import { patchMethod } from '../patch.js';
import { END_EVENTS, nextEvent } from '../background/background-work.js';

const { addEventListener, dispatchEvent } = EventTarget.prototype;

interface Entry {
  /** The event that waits for the images ahead, and the source that it is about. */
  ending?: { type: string; source: string };
  onRemoved(): void;
}

/**
 * Delivers `load` and `error` of script-loaded images in request order. It is apart from `CompletionOrder`,
 * because a page counts on their events coming before its own load event.
 */
export class ImageLoadQueue {
  private readonly entries = new Map<HTMLImageElement, Entry>();
  private readonly waits = new WeakMap<Node, { ended: Promise<unknown>; giveUp(): void }>();
  private readonly sources = new MutationObserver((records) => {
    for (const { target } of records) {
      if (!sourceOf(target as HTMLImageElement)) this.waits.get(target)?.giveUp();
    }
    this.advance();
  });
  private isAdvancing = false;

  constructor(
    private readonly clock: Clock,
    tree: Tree,
  ) {
    for (const type of END_EVENTS) tree.listen(type, this.onEnding);
    clock.loads.onDeferred((url) => {
      for (const image of this.entries.keys()) if (image.src === url && !image.complete) this.remove(image);
      this.advance();
    });
    tree.listenOnWindow('load', () => {
      while (this.dispatchFirst());
    });
    // Outside the document, only a listener that was added earlier comes before the page's.
    patchMethod(HTMLImageElement.prototype, 'addEventListener', (image, _original, ...args) => {
      this.listenTo(image);
      EventTarget.prototype.addEventListener.apply(image, args);
    });
  }

  /** Call it when the image has been given a source. */
  add(image: HTMLImageElement): void {
    this.remove(image);
    const removed = new Promise<void>((onRemoved) => this.entries.set(image, { onRemoved }));
    void endsInTime(this.clock, removed).then((isInTime) => {
      if (isInTime || this.entries.get(image)?.ending) return;
      this.remove(image);
      if ([...this.entries.values()].some(({ ending }) => ending)) this.clock.warn(OUT_OF_ORDER);
      this.advance();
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
      void nextEvent(image, END_EVENTS).then(giveUp);
    });
    this.waits.set(image, { ended, giveUp });
    return ended;
  }

  private readonly onEnding = (event: Event): void => {
    const image = event.target as HTMLImageElement;
    const entry = this.entries.get(image);
    if (!entry || !event.isTrusted) return;
    // With no other in the queue, the page can have the browser's own event.
    if (this.entries.size === 1) return this.remove(image);
    event.stopImmediatePropagation();
    entry.ending = { type: event.type, source: sourceOf(image) };
    this.advance();
  };

  /** One image in a task, so that each one's promises settle before the next. */
  private advance(): void {
    if (this.isAdvancing || !this.dispatchFirst()) return;
    this.isAdvancing = true;
    this.clock.hold(
      this.clock.host.nextTask().then(() => {
        this.isAdvancing = false;
        this.advance();
      }),
    );
  }

  /** Returns false if the queue is empty, or its first image is still loading. */
  private dispatchFirst(): boolean {
    for (const [image, { ending }] of this.entries) {
      if (!ending && sourceOf(image) && image.loading !== 'lazy') return false;
      this.remove(image);
      if (ending?.source !== sourceOf(image)) continue;
      dispatchEvent.call(image, new Event(ending.type));
      return true;
    }
    return false;
  }

  private listenTo(image: HTMLImageElement): void {
    for (const type of END_EVENTS) addEventListener.call(image, type, this.onEnding, true);
  }

  private watch(image: HTMLImageElement): void {
    this.sources.observe(image, { attributeFilter: ['src', 'srcset', 'loading'] });
  }

  private remove(image: HTMLImageElement): void {
    this.entries.get(image)?.onRemoved();
    this.entries.delete(image);
  }
}

/** Empty only if it has neither attribute. */
export function sourceOf(image: HTMLImageElement): string {
  return ['src', 'srcset']
    .map((name) => (image.hasAttribute(name) ? `${name}=${image.getAttribute(name)}` : ''))
    .join('');
}
