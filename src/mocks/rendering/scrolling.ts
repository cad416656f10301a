import { ancestorsOf } from '../document/ancestors.js';
import type { Clock } from '../clock/clock.js';
import { Override } from '../animations/overrides.js';
import type { Tree } from '../document/tree.js';
import { nativeAccessor, patchAccessor, patchMethod, type Methods } from '../patch.js';

const LONGEST_SCROLL_MS = 700;
const scrollTo: (this: Element, options: ScrollToOptions) => void = Element.prototype.scrollTo;

export interface Position {
  left: number;
  top: number;
}

interface SmoothScroll {
  from: Position;
  to: Position;
  since: number;
  duration: number;
  /** Turns scroll snapping off, which would undo each small move. */
  noSnap: Override;
  onEnd: Array<() => void>;
}

/**
 * Plays smooth scrolls in page time, the same way in every browser. Native smooth scrolling is off, so each scroll lands
 * at once. A scroll that should be smooth is then undone and animated.
 */
export function mockScrolling(clock: Clock, tree: Tree): void {
  const scrolls = new Map<Element, SmoothScroll>();
  const stop = (scroller: Element): void => {
    scrolls.get(scroller)?.noSnap.remove();
    scrolls.get(scroller)?.onEnd.forEach((resolve) => resolve());
    scrolls.delete(scroller);
  };
  const onScrolled = (scroller: Element, from: Position, behavior: unknown): void => {
    const to = positionOf(scroller);
    const distance = Math.hypot(to.left - from.left, to.top - from.top);
    if (distance === 0) return;
    stop(scroller);
    // Scroll events and scroll-driven animations come with a real frame.
    clock.requestPaint();
    if (!isSmooth(scroller, behavior)) return;
    const duration = Math.min(LONGEST_SCROLL_MS, (Math.sqrt(distance) * 1000) / 60);
    scrolls.set(scroller, {
      from,
      to,
      since: clock.now,
      duration,
      onEnd: [],
      noSnap: new Override(styledBy(scroller)).set({ scrollSnapType: 'none' }),
    });
    jump(scroller, from);
  };
  /** A scroll to a position ends a smooth one even if it goes nowhere. One that is done only if needed does not. */
  const watch = <Result>(
    scrollers: Element[],
    options: unknown,
    scroll: () => Result,
    isIfNeeded = false,
  ): Result => {
    const before = scrollers.map(positionOf);
    const result = scroll();
    if (!isIfNeeded) scrollers.forEach(stop);
    scrollers.forEach((scroller, index) =>
      onScrolled(scroller, before[index]!, (options as ScrollOptions | null)?.behavior),
    );
    // Chrome's scrolling methods return a promise for the end of the scroll.
    if (!(result instanceof Promise)) return result;
    const ends = scrollers
      .flatMap((scroller) => scrolls.get(scroller) ?? [])
      .map(({ onEnd }) => new Promise<void>((resolve) => onEnd.push(resolve)));
    return Promise.all(ends).then(() => result) as Result;
  };

  for (const name of ['scroll', 'scrollTo', 'scrollBy']) {
    patchMethod(window as unknown as Methods, name, (_window, original, ...args) =>
      watch(viewportScroller(), args[0], () => original(...args)),
    );
    patchMethod(Element.prototype as Element & Methods, name, (element, original, ...args) =>
      watch([element], args[0], () => original(...args)),
    );
  }
  for (const name of ['scrollIntoView', 'scrollIntoViewIfNeeded', 'focus']) {
    const owner = (name === 'focus' ? HTMLElement : Element).prototype as Element & Methods;
    patchMethod(owner, name, (element, original, ...args) =>
      watch(ancestorsOf(element), args[0], () => original(...args), name !== 'scrollIntoView'),
    );
  }
  for (const name of ['scrollTop', 'scrollLeft'] as const) {
    const native = nativeAccessor(Element.prototype, name);
    patchAccessor(Element.prototype, name, {
      set: (element, value) => watch([element], null, () => native.set(element, value)),
    });
  }
  watchFragmentLinks(clock, tree, onScrolled);

  tree.listen('scrollend', (event) => scrolls.size > 0 && event.stopImmediatePropagation());
  clock.add({
    events() {
      for (const [scroller, { from, to, since, duration }] of scrolls) {
        const progress = Math.min(1, (clock.now - since) / duration);
        const share = progress * progress * (3 - 2 * progress);
        jump(scroller, between(from, to, share));
        if (progress === 1) stop(scroller);
        clock.requestPaint();
      }
    },
  });
}

/** A jump to a fragment passes through no method that could be patched. */
function watchFragmentLinks(
  clock: Clock,
  tree: Tree,
  onScrolled: (scroller: Element, from: Position, behavior: unknown) => void,
): void {
  const { navigation } = window as { navigation?: EventTarget };
  const expectJump = (href: string): void => {
    if (document.readyState !== 'complete') return;
    const target = document.getElementById(URL.parse(href)?.hash.slice(1) ?? '');
    const scrollers = target ? ancestorsOf(target) : viewportScroller();
    const before = scrollers.map(positionOf);
    const check = (): void =>
      scrollers.forEach((scroller, index) => onScrolled(scroller, before[index]!, undefined));
    clock.hold(clock.host.nextTask().then(check));
  };
  if (navigation) {
    navigation.addEventListener('navigate', (event) => {
      const { url, sameDocument } = (event as Event & { destination: { url: string; sameDocument: boolean } })
        .destination;
      if (sameDocument && url.includes('#')) expectJump(url);
    });
    return;
  }
  tree.listenOnWindow('click', ({ target }) => {
    const link = target instanceof Element ? target.closest<HTMLAnchorElement>('a[href*="#"]') : null;
    if (link) expectJump(link.href);
  });
}

function isSmooth(scroller: Element, behavior: unknown): boolean {
  return (
    behavior === 'smooth' ||
    (behavior !== 'instant' && getComputedStyle(styledBy(scroller)).scrollBehavior === 'smooth')
  );
}

function styledBy(scroller: Element): Element {
  return scroller === document.scrollingElement ? document.documentElement : scroller;
}

function viewportScroller(): Element[] {
  return document.scrollingElement ? [document.scrollingElement] : [];
}

export function positionOf({ scrollLeft, scrollTop }: Element): Position {
  return { left: scrollLeft, top: scrollTop };
}

export function between(from: Position, to: Position, share: number): Position {
  return { left: from.left + (to.left - from.left) * share, top: from.top + (to.top - from.top) * share };
}

export function jump(scroller: Element, { left, top }: Position): void {
  scrollTo.call(scroller, { left: Math.round(left), top: Math.round(top), behavior: 'instant' });
}
