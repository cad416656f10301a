import type { Clock } from '../clock/clock.js';
import { OrderLimit, outOfOrder } from '../clock/completion-order.js';
import { NO_LIMIT } from '../clock/limits.js';
import type { Tree } from '../document/tree.js';
import { patchMethod } from '../patch.js';
import { END_EVENTS, nextEvent } from '../events.js';
import { endpointOf } from './urls.js';

const { addEventListener, dispatchEvent } = EventTarget.prototype;

interface Entry {
  /** The `load` or `error` event that is held back, and the image source that it belongs to. */
  ending?: { type: string; source: string };
  onRemoved(): void;
}

/**
 * Delivers the `load` and `error` events of images that scripts load, in request order and after any timers that are due.
 * This is separate from `CompletionOrder`, because pages expect these events before the window's `load` event.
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
  /** Images that were too slow to be kept in order at this instant, and are still loading. */
  private readonly overdue = new Set<HTMLImageElement>();
  private readonly limit: OrderLimit;
  private isAdvancing = false;

  constructor(
    private readonly clock: Clock,
    tree: Tree,
  ) {
    this.limit = new OrderLimit(clock.limits);
    for (const type of END_EVENTS) tree.listen(type, this.onEnding);
    const letGo = (url: string): void => {
      for (const image of this.entries.keys()) if (image.src === url && !image.complete) this.remove(image);
      this.advance();
    };
    clock.loads.onDeferred(letGo);
    clock.loads.onLate(letGo);
    clock.add({ move: () => this.overdue.clear() });
    // On a busy machine, the window's load event can overtake a timer that was due before any image had been requested.
    tree.listenOnWindow('load', () => this.hasWaitingEvent && clock.flushDueTimers());
    tree.listenOnWindow('load', () => {
      while (this.dispatchFirst());
    });
    // For an image outside the document, our listener comes first only if it is added before the page's.
    patchMethod(HTMLImageElement.prototype, 'addEventListener', (image, _original, ...args) => {
      this.listenTo(image);
      EventTarget.prototype.addEventListener.apply(image, args);
    });
  }

  /** Call this when a script has set the image's source. */
  add(image: HTMLImageElement): void {
    this.remove(image);
    const removed = new Promise<void>((onRemoved) => this.entries.set(image, { onRemoved }));
    void this.limit.endsInTime(removed).then((isInTime) => {
      if (isInTime || this.entries.get(image)?.ending) return;
      this.remove(image);
      if (image.loading !== 'lazy') this.overdue.add(image);
      if (this.hasWaitingEvent) this.warnOf(image);
      this.advance();
    });
    this.watch(image);
    this.listenTo(image);
  }

  /** Resolves when the page gets the image's `load` or `error` event, or removes its source, which sends neither. */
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

  private get hasWaitingEvent(): boolean {
    return [...this.entries.values()].some(({ ending }) => ending);
  }

  private readonly onEnding = (event: Event): void => {
    const image = event.target as HTMLImageElement;
    const entry = this.entries.get(image);
    if (!event.isTrusted || !(entry || this.overdue.has(image))) return;
    this.limit.noteProgress();
    const firstOverdue = [...this.overdue].find((other) => other === image || sourceOf(other) !== '');
    if (firstOverdue && firstOverdue !== image) this.warnOf(firstOverdue);
    // With nothing to wait for, the page can have the browser's own event.
    if (!entry || (this.entries.size === 1 && !this.clock.hasDueTimers)) return this.remove(image);
    event.stopImmediatePropagation();
    entry.ending = { type: event.type, source: sourceOf(image) };
    this.advance();
  };

  /** Dispatches one event per task, so that the promises of each image settle before the next. */
  private advance(): void {
    if (this.isAdvancing) return;
    const waitsForTimers = this.clock.hasDueTimers && this.hasWaitingEvent;
    if (!waitsForTimers && !this.dispatchFirst()) return;
    this.isAdvancing = true;
    const next = (): void => {
      this.isAdvancing = false;
      this.advance();
    };
    this.clock.hold(this.clock.timersRun().then(next), NO_LIMIT);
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

  private warnOf({ currentSrc, src }: HTMLImageElement): void {
    this.clock.warn('out-of-order', outOfOrder(endpointOf(currentSrc || src)));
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
    this.overdue.delete(image);
  }
}

/** The image's `src` and `srcset` as one text, which is empty only if the image has neither attribute. */
export function sourceOf(image: HTMLImageElement): string {
  return ['src', 'srcset']
    .map((name) => (image.hasAttribute(name) ? `${name}=${image.getAttribute(name)}` : ''))
    .join('');
}
