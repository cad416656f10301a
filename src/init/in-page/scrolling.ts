import { elementAt } from '../../mocks/steps/cursor.js';
import { mainScroller } from '../../mocks/steps/scroll-plan.js';
import type { Where } from './actions.js';
import { isOnScrollBar } from './pointer.js';
import { outerWatcher, type Watcher } from './watcher.js';

/** Scrolling that starts this long after the user's last input was done by the page. */
const PAUSE_MS = 400;
/** The points of a pane at which to look for an element to name, as fractions of its width and height. */
const SPOTS = [0.5, 0.45, 0.55, 0.35, 0.65].flatMap((y) => [0.5, 0.2, 0.8].map((x) => ({ x, y })));

/** Reports where the user has scrolled to. Scrolling caused by a click or a key needs no step of its own. */
export function watchScrolling(watcher: Watcher): void {
  let [movedAt, holdsBar] = [-Infinity, false];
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
    watcher.pending = () => {
      const to = goalOf(scroller, watcher);
      if (to !== undefined) watcher.report({ kind: 'scroll', to });
    };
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

function goalOf(scroller: Element, watcher: Watcher): Where | number | 'bottom' | undefined {
  const { scrollTop, scrollHeight, clientHeight } = scroller;
  if (scroller === mainScroller() && !outerWatcher())
    return scrollTop + clientHeight >= scrollHeight - 1 ? 'bottom' : Math.round(scrollTop);
  // A step scrolls its target to the middle of a pane.
  const box =
    scroller === document.scrollingElement
      ? new DOMRect(0, 0, innerWidth, innerHeight)
      : scroller.getBoundingClientRect();
  for (const { x, y } of SPOTS) {
    const element = elementAt(watcher.tree, { x: box.x + x * box.width, y: box.y + y * box.height });
    const name =
      element && element.getBoundingClientRect().height < box.height / 2 && watcher.nameOf(element);
    if (name) return name;
  }
  return undefined;
}
