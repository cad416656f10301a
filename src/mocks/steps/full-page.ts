import type { Clock } from '../clock/clock.js';
import { Override } from '../animations/overrides.js';
import type { Tree } from '../document/tree.js';
import { nameOf } from '../inspection/locate.js';
import { isInView } from '../network/loading.js';
import type { SceneApi } from '../protocol.js';
import { jump, positionOf, type Position } from '../rendering/scrolling.js';
import { mainScroller } from './scroll-plan.js';

const IN_PLACE = { position: 'relative', top: '0px', bottom: 'auto' };
const UNSEEN = { opacity: '0' };
/** A fixed element that covers this share of the viewport is a background or a dialog, and no bar. */
const LARGE_SHARE = 0.8;
/** A see-through element of this share of the viewport is content that has yet to be revealed. */
const CONTENT_SHARE = 0.03;
const FIX = 'Give a --size as tall as the page instead.';

/** `--full-page` captures the page in slices, so that the viewport and `100vh` keep their size. */
export function fullPageScroller(clock: Clock, tree: Tree): SceneApi['showSlice'] {
  let undos: Array<() => void> = [];
  let before: { position: Position; animations: Set<Animation> } | undefined;

  const restyle = (element: Element, pseudo: string | null, styles: Record<string, string>): void => {
    const override = new Override(element, pseudo).set(styles);
    undos.push(() => override.remove());
    const computed = getComputedStyle(element, pseudo);
    const [name, value] = Object.entries(styles)[0]!;
    if (
      pseudo ||
      (computed.getPropertyValue(name) === value && (name === 'opacity' || computed.top === '0px'))
    )
      return;
    // An important rule wins over an override, and only an important style attribute wins over that.
    const [{ style }, own] = [element as HTMLElement, element.getAttribute('style')];
    const { cssText } = style;
    for (const each of Object.entries({ transition: 'none', ...styles }))
      style.setProperty(...each, 'important');
    undos.push(() => (own === null ? element.removeAttribute('style') : (style.cssText = cssText)));
  };
  /** Shows fixed elements only in the first slice, and keeps sticky ones where they are without scrolling. */
  const stopBars = (): void => {
    for (const element of tree.all('*'))
      for (const pseudo of [null, '::before', '::after']) {
        const { position, content, width, height, opacity, visibility } = getComputedStyle(element, pseudo);
        if (pseudo && content === 'none') continue;
        if (position === 'sticky') restyle(element, pseudo, IN_PLACE);
        if (position !== 'fixed') continue;
        const isLarge = parseFloat(width) * parseFloat(height) > LARGE_SHARE * innerWidth * innerHeight;
        if (isLarge && opacity !== '0' && visibility === 'visible' && isPainted(element, pseudo))
          clock.warn(
            'cut-off',
            `--full-page shows ${nameOf(element)}${pseudo ?? ''} only at the top, because it is fixed to the viewport. ${FIX}`,
          );
        restyle(element, pseudo, UNSEEN);
      }
  };

  return (top, hidesBars = top !== 0) => {
    const page = document.scrollingElement ?? document.documentElement;
    for (const undo of undos.reverse()) undo();
    undos = [];
    before ??= { position: positionOf(page), animations: new Set(tree.animations()) };
    // Time stands still, so what scrolling has begun to reveal is shown as it will end.
    for (const animation of tree.animations())
      if (!before.animations.has(animation) && isFinite(animation)) animation.finish();
    const snapping = top === null ? undefined : new Override(page).set({ scrollSnapType: 'none' });
    undos.push(() => snapping?.remove());
    if (top !== null && hidesBars) stopBars();
    jump(page, top === null ? before.position : { left: 0, top });
    if (top === null) before = undefined;
    if (top === 0 && (mainScroller() ?? page) !== page)
      clock.warn(
        'cut-off',
        '--full-page takes the page, but this one scrolls in a pane, whose other content is left out. Give a taller --size.',
      );
    clock.requestPaint();
    // A script that fades content in needs page time, of which there is none.
    const unrevealed = top && clock.hasCallbacksPending ? tree.all('body *').find(isUnrevealed) : undefined;
    const pageHeight = Math.max(page.scrollHeight, innerHeight);
    return {
      top: page.scrollTop,
      height: innerHeight,
      pageHeight,
      unrevealed: unrevealed && nameOf(unrevealed),
    };
  };
}

function isFinite({ timeline, effect, playState, playbackRate }: Animation): boolean {
  const isRunning = timeline instanceof DocumentTimeline && playState === 'running' && playbackRate !== 0;
  return isRunning && effect?.getComputedTiming().endTime !== Infinity;
}

function isPainted(element: Element, pseudo: string | null): boolean {
  const { backgroundColor, backgroundImage } = getComputedStyle(element, pseudo);
  const isPicture = !pseudo && element.matches('canvas, img, video, svg, :has(> canvas, > img, > video)');
  return isPicture || backgroundImage !== 'none' || !/^rgba\(.*, 0\)$/.test(backgroundColor);
}

function isUnrevealed(element: Element): boolean {
  const { opacity, position } = getComputedStyle(element);
  if (Number(opacity) > 0.1 || !/^(static|relative)$/.test(position) || !isInView(element)) return false;
  const { width, height } = element.getBoundingClientRect();
  return width * height > CONTENT_SHARE * innerWidth * innerHeight;
}
