import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { patchConstructor, patchMethod } from '../patch.js';

type Observer = IntersectionObserver | ResizeObserver;
type Entry = IntersectionObserverEntry | ResizeObserverEntry;
type Callback = (entries: Entry[], observer: Observer) => void;

/**
 * Intersection and resize observers report only in real frames. This requests one per tick, and delivers the entries at
 * the tick's end.
 */
export function mockObservers(clock: Clock, tree: Tree): void {
  const observed = new Map<Observer, Set<Element>>();
  const queued = new Map<Observer, { callback: Callback; entries: Entry[] }>();
  let paintedAt = '';
  let paintsLeft = 0;
  const toldAt = new WeakMap<Element, string>();
  const momentNow = (): string => `${clock.now} ${tree.version}`;
  // The browser has an observer of its own for `content-visibility: auto`. Firefox acts on it one frame later.
  let skipsContent = false;
  tree.listen('contentvisibilityautostatechange', () => (skipsContent = true));

  for (const { name, prototype } of [IntersectionObserver, ResizeObserver]) {
    patchConstructor<Observer>(name, (construct, callback: Callback, options: unknown) =>
      construct((entries: Entry[], observer: Observer) => {
        for (const entry of entries)
          if ('time' in entry) Object.defineProperty(entry, 'time', { value: clock.reading });
        queued.set(observer, { callback, entries: [...(queued.get(observer)?.entries ?? []), ...entries] });
      }, options),
    );
    patchMethod(prototype, 'observe', (observer, original, target, options?: ResizeObserverOptions) => {
      original(target, options);
      observed.set(observer, (observed.get(observer) ?? new Set<Element>()).add(target));
      // If a callback observes its target again, report in the next tick, as a browser would in the next frame.
      if (toldAt.get(target) !== momentNow()) paintedAt = '';
    });
    patchMethod(prototype, 'unobserve', (observer, original, target) => {
      original(target);
      observed.get(observer)?.delete(target);
      if (observed.get(observer)?.size === 0) observed.delete(observer);
      const waiting = queued.get(observer);
      if (waiting) waiting.entries = waiting.entries.filter((entry) => entry.target !== target);
    });
    patchMethod(prototype, 'disconnect', (observer, original) => {
      original();
      observed.delete(observer);
      queued.delete(observer);
    });
  }

  const deliver = (observer: Observer): void => {
    const waiting = queued.get(observer);
    queued.delete(observer);
    for (const { target } of waiting?.entries ?? []) toldAt.set(target, momentNow());
    if ('delay' in observer && Number(observer.delay) > 0 && clock.now > 0)
      clock.warn(
        'real-time-api',
        "An IntersectionObserver with a delay counts it in real time, not with the page's clock.",
      );
    if (waiting?.entries.length)
      clock.invoke(() => waiting.callback.call(observer, waiting.entries, observer));
  };

  clock.add({
    async layout() {
      const moment = momentNow();
      if (paintedAt !== moment) paintsLeft = skipsContent ? 2 : Math.min(1, observed.size);
      paintedAt = moment;
      if (paintsLeft > 0) {
        paintsLeft--;
        return clock.requestPaint();
      }
      while (queued.size > 0) {
        clock.noteActivity();
        await clock.host.inOneTask([...queued.keys()].map((observer) => () => deliver(observer)));
      }
    },
  });
}
