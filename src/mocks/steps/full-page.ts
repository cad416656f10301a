import type { Clock } from '../clock/clock.js';
import { Override } from '../animations/overrides.js';
import type { Tree } from '../document/tree.js';
import type { SceneApi } from '../protocol.js';
import { jump, positionOf, type Position } from '../rendering/scrolling.js';
import { mainScroller } from './scroll-plan.js';

const IN_PLACE = { position: 'relative', top: '0', bottom: 'auto' };

/** `--full-page` captures the page in slices, so that the viewport and `100vh` keep their size. */
export function fullPageScroller(clock: Clock, tree: Tree): SceneApi['showSlice'] {
  let overrides: Override[] = [];
  let before: Position | undefined;
  return (top) => {
    const page = document.scrollingElement ?? document.documentElement;
    for (const override of overrides) override.remove();
    before ??= positionOf(page);
    overrides = top === null ? [] : [new Override(page).set({ scrollSnapType: 'none' })];
    // Show fixed elements only in the first slice, and keep sticky ones where they are without scrolling.
    for (const element of top ? tree.all('*') : []) {
      const { position } = getComputedStyle(element);
      if (position === 'fixed') overrides.push(new Override(element).set({ opacity: '0' }));
      if (position === 'sticky') overrides.push(new Override(element).set(IN_PLACE));
    }
    jump(page, top === null ? before : { left: 0, top });
    if (top === null) before = undefined;
    if (top === 0 && (mainScroller() ?? page) !== page)
      clock.warn(
        'cut-off',
        '--full-page takes the page, but this one scrolls in a pane, whose other content is left out. Give a taller --size.',
      );
    clock.requestPaint();
    return { top: page.scrollTop, height: innerHeight, pageHeight: Math.max(page.scrollHeight, innerHeight) };
  };
}
