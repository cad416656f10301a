import { isUnderBar } from '../inspection/locate.js';
import { Override } from '../animations/overrides.js';
import { ancestorsOf } from '../document/ancestors.js';
import { between, jump, positionOf, type Position } from '../rendering/scrolling.js';
import type { ScrollPosition } from '../protocol.js';
import { framesAround } from './targets.js';

/** The paths of some scrollers, from their current positions to where an instant scroll would put them. */
export class ScrollPlan {
  private legs: Array<{ scroller: Element; from: Position; to: Position; noSnap: Override }> = [];
  private sizes = '';
  /** The fraction of the scroll at which the paths were last measured, and the fraction reached so far. */
  private shares = { measured: 0, reached: 0 };

  constructor(
    private readonly scrollers: Element[],
    private readonly scrollAtOnce: () => unknown,
  ) {}

  static toElement(element: Element, before?: () => Promise<unknown>): ScrollPlan {
    const scrollers = [element, ...framesAround(element)].flatMap(ancestorsOf);
    return new ScrollPlan(scrollers, async () => {
      const start = JSON.stringify(scrollers.map(positionOf));
      // A cross-origin frame scrolls to its own element, which may scroll this document too.
      if (before) await before();
      if (before && start !== JSON.stringify(scrollers.map(positionOf))) return;
      const usual = element.getBoundingClientRect().height > innerHeight ? 'start' : 'center';
      for (const block of [usual, 'end', 'start'] as const) {
        element.scrollIntoView({ block, inline: 'nearest', behavior: 'instant' });
        if (!isUnderBar(element)) return;
      }
    });
  }

  static toPosition(scroller: Element, { top, left }: ScrollPosition): ScrollPlan {
    return new ScrollPlan([scroller], () =>
      jump(scroller, {
        left: left ?? scroller.scrollLeft,
        top: top === 'bottom' ? scroller.scrollHeight : top,
      }),
    );
  }

  /** Scrolls at once to see where each scroller ends up, and puts them back. Returns the longest distance. */
  async measure(): Promise<number> {
    this.end();
    const starts = this.scrollers.map(positionOf);
    await this.scrollAtOnce();
    this.legs = this.scrollers.flatMap((scroller, index) => {
      const [from, to] = [starts[index]!, positionOf(scroller)];
      if (from.left === to.left && from.top === to.top) return [];
      const noSnap = new Override(scroller).set({ scrollSnapType: 'none' });
      jump(scroller, from);
      return [{ scroller, from, to, noSnap }];
    });
    this.sizes = this.currentSizes();
    this.shares.measured = this.shares.reached;
    return Math.max(
      0,
      ...this.legs.map(({ from, to }) => Math.hypot(to.left - from.left, to.top - from.top)),
    );
  }

  /** If the page has grown, the remaining distance is measured again. */
  async goTo(share: number): Promise<void> {
    if (this.hasGrown) await this.measure();
    const { measured } = this.shares;
    const part = (share - measured) / (1 - measured);
    for (const { scroller, from, to } of this.legs) jump(scroller, between(from, to, part));
    this.shares.reached = share;
    if (share === 1) this.end();
  }

  get hasGrown(): boolean {
    return this.sizes !== this.currentSizes();
  }

  end(): void {
    for (const { noSnap } of this.legs.splice(0)) noSnap.remove();
  }

  private currentSizes(): string {
    return String(this.scrollers.map(({ scrollWidth, scrollHeight }) => [scrollWidth, scrollHeight]));
  }
}

/** What scrolls to a position: the given pane, or else the page, or its main pane. */
export function scrollerFor({ left }: ScrollPosition, pane?: Element): Element | undefined {
  const scroller = pane ?? (left === undefined ? undefined : document.scrollingElement);
  const overflows =
    scroller &&
    (scroller.scrollWidth > scroller.clientWidth || scroller.scrollHeight > scroller.clientHeight);
  return overflows ? scroller : pane ? undefined : mainScroller();
}

/** The page, or in an app whose page does not scroll, its largest pane that does. */
export function mainScroller(): Element | undefined {
  const canScroll = ({ scrollHeight, clientHeight }: Element): boolean => scrollHeight > clientHeight + 1;
  const page = document.scrollingElement ?? document.documentElement;
  if (canScroll(page)) return page;
  const panes = [...document.querySelectorAll('*')].filter(
    (each) => canScroll(each) && /auto|scroll/.test(getComputedStyle(each).overflowY),
  );
  return panes.sort((a, b) => b.clientWidth * b.clientHeight - a.clientWidth * a.clientHeight)[0];
}
