import { mainScroller } from '../../mocks/steps/scroll-plan.js';
import { outerWatcher, type Watcher } from './watcher.js';

/** Scrolling that starts this long after the user's last input was done by the page. */
const PAUSE_MS = 400;
/** The scrollers that have been reported as moved sideways, so that their way back is reported too. */
const movedSideways = new WeakSet<Element>();

/** Reports where the user has scrolled to. Scrolling caused by a click or a key needs no step of its own. */
export function watchScrolling(watcher: Watcher): void {
  let [movedAt, holdsBar] = [-Infinity, false];
  let moving: Element | undefined;
  let ending: number | undefined;
  for (const type of ['wheel', 'touchmove'] as const)
    watcher.on(type, (event) => (movedAt = event.timeStamp));
  watcher.on(
    'pointerdown',
    (event, target) => ([movedAt, holdsBar] = [-Infinity, isOnScrollBar(event, target)]),
  );
  watcher.on('keydown', () => ([movedAt, holdsBar] = [-Infinity, false]));

  const reportAtRest = (): void => {
    clearTimeout(ending);
    ending = setTimeout(() => watcher.flush(), PAUSE_MS);
  };
  watchWheel(watcher, reportAtRest);
  watcher.tree.listen('scroll', (event) => {
    if (!holdsBar && event.timeStamp - movedAt > PAUSE_MS) return;
    movedAt = event.timeStamp;
    const scroller = event.target instanceof Element ? event.target : document.scrollingElement!;
    // A pane that reaches its end passes the wheel on to the page.
    if (moving && moving !== scroller) watcher.flush();
    moving = scroller;
    watcher.pending = () => ((moving = undefined), reportPosition(scroller, watcher));
    reportAtRest();
  });
  watcher.tree.listenOnWindow('pagehide', () => watcher.flush());
}

/** Reports wheel input that the page handles by script. If anything scrolls natively, that is reported instead. */
function watchWheel(watcher: Watcher, reportAtRest: () => void): void {
  let [turns, total] = [[] as WheelEvent[], 0];
  const report = (versionBefore: number): void => {
    const isCancelled = turns.some(({ defaultPrevented }) => defaultPrevented);
    const hasScroller = mainScroller() !== undefined;
    if (!isCancelled && (hasScroller || watcher.tree.version === versionBefore)) return;
    const pixels = Math.round(turns.reduce((sum, { deltaY }) => sum + deltaY, 0));
    // A `scroll` step uses the wheel only if nothing scrolls natively, only vertically, and never above the top.
    const isStep = !hasScroller && !outerWatcher() && pixels !== 0 && total + pixels >= 0;
    watcher.report(isStep ? { kind: 'scroll', to: (total += pixels) } : { kind: 'missed', what: 'wheel' });
  };
  watcher.on('wheel', (event) => {
    if (!watcher.pending) {
      const { version } = watcher.tree;
      turns = [];
      watcher.pending = () => report(version);
    }
    turns.push(event);
    reportAtRest();
  });
}

/** Reports exactly where a scroller is, because a later step may click by position. */
export function reportPosition(scroller: Element, watcher: Watcher): void {
  const { scrollLeft, scrollTop, scrollHeight, clientHeight } = scroller;
  if (scrollLeft !== 0) movedSideways.add(scroller);
  const isAtEnd = scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 1;
  const [x, y] = [Math.round(scrollLeft), Math.round(scrollTop)];
  const to = movedSideways.has(scroller) ? { x, y } : isAtEnd ? 'bottom' : y;
  const [outer, isPage] = [outerWatcher(), scroller === document.scrollingElement];
  if (!outer && (isPage || (typeof to !== 'object' && scroller === mainScroller())))
    return watcher.report({ kind: 'scroll', to });
  const within = isPage ? outer!.nameOf(frameElement!, true) : watcher.nameOf(scroller, true);
  watcher.report(within ? { kind: 'scroll', to, within } : { kind: 'missed', what: 'wheel' });
}

export function isOnScrollBar({ clientX, clientY }: PointerEvent, target: Element): boolean {
  const { clientLeft, clientTop, clientWidth, clientHeight, scrollWidth, scrollHeight } = target;
  const { x, y } = target === document.documentElement ? { x: 0, y: 0 } : target.getBoundingClientRect();
  const isRight = scrollHeight > clientHeight && clientX - x - clientLeft >= clientWidth;
  const isBelow = scrollWidth > clientWidth && clientY - y - clientTop >= clientHeight;
  return clientWidth > 0 && (isRight || isBelow);
}
