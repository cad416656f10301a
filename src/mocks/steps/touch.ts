import type { Clock } from '../clock/clock.js';
import { Override } from '../animations/overrides.js';
import type { Tree } from '../document/tree.js';
import { ancestorsOf } from '../document/ancestors.js';
import { jump, positionOf, type Position } from '../rendering/scrolling.js';
import { onDefault } from './events.js';

interface Finger {
  x: number;
  y: number;
  /** Null if nothing under the finger can scroll. */
  pan?: { scroller: Element; axis: 'left' | 'top'; from: Position; noSnap: Override } | null;
}

/** Scrolls in response to touch. Chrome would do so in real time, with momentum, and Firefox's WebDriver not at all. */
export function mockTouchScrolling(clock: Clock, tree: Tree): void {
  let finger: Finger | undefined;
  const pointOf = (event: Event): Touch => (event as TouchEvent).changedTouches[0]!;
  tree.listenOnWindow('touchstart', (event) => {
    if (event.isTrusted) finger = { x: pointOf(event).clientX, y: pointOf(event).clientY };
  });
  onDefault(tree, 'touchmove', (event, target) => {
    event.preventDefault();
    if (!finger) return;
    const moved = { left: finger.x - pointOf(event).clientX, top: finger.y - pointOf(event).clientY };
    if (finger.pan === undefined)
      finger.pan = panFor(target, Math.abs(moved.left) > Math.abs(moved.top) ? 'left' : 'top');
    if (!finger.pan) return;
    const { scroller, axis, from } = finger.pan;
    jump(scroller, { ...from, [axis]: from[axis] + moved[axis] });
    clock.note({ effect: 'touch' });
    clock.requestPaint();
  });
  tree.listenOnWindow('touchend', () => {
    if (!finger?.pan) return;
    // Find where the scroller would snap to, and scroll there smoothly.
    const { scroller, noSnap } = finger.pan;
    const released = positionOf(scroller);
    noSnap.remove();
    jump(scroller, released);
    const snapped = positionOf(scroller);
    noSnap.restart();
    jump(scroller, released);
    scroller.scrollTo({ ...snapped, behavior: 'smooth' });
    noSnap.remove();
  });
}

function panFor(target: Element, axis: 'left' | 'top'): Finger['pan'] {
  const allows =
    axis === 'left' ? /auto|manipulation|pan-(x|left|right)/ : /auto|manipulation|pan-(y|up|down)/;
  for (const scroller of [target, ...ancestorsOf(target)]) {
    const { touchAction, overflowX, overflowY } = getComputedStyle(scroller);
    if (!allows.test(touchAction)) return null;
    const overflow = axis === 'left' ? overflowX : overflowY;
    const room =
      axis === 'left'
        ? scroller.scrollWidth - scroller.clientWidth
        : scroller.scrollHeight - scroller.clientHeight;
    const mayScroll =
      scroller === document.scrollingElement ? !/hidden|clip/.test(overflow) : /auto|scroll/.test(overflow);
    if (mayScroll && room > 1)
      return {
        scroller,
        axis,
        from: positionOf(scroller),
        noSnap: new Override(scroller).set({ scrollSnapType: 'none' }),
      };
  }
  return null;
}
