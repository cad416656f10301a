import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, patchMethod } from '../patch.js';

const WARNING =
  'Full screen changed the size of the page, so it does not fill the picture exactly. Use --browser chrome.';

/** Full screen fills the viewport, which keeps its size. This holds the clock until the browser has got there. */
export function standInForFullScreen(clock: Clock, tree: Tree): void {
  // A visitor's Escape is taken by the browser's window, which a driver's keys do not pass in Chrome.
  tree.listenOnWindow('keydown', (event) => {
    if (!event.isTrusted || (event as KeyboardEvent).key !== 'Escape' || !document.fullscreenElement) return;
    event.stopImmediatePropagation();
    event.preventDefault();
    clock.hold(document.exitFullscreen().then(() => clock.requestPaint()));
  });
  const sizeOf = (): string => `${innerWidth}x${innerHeight}`;
  for (const name of ['requestFullscreen', 'webkitRequestFullscreen', 'mozRequestFullScreen'])
    patchMethod(globalNamed('Element.prototype'), name, (_element, original, ...args) => {
      const [before, result] = [sizeOf(), original(...args)];
      if (!(result instanceof Promise)) return result;
      // A frame does grow, to a size that it cannot know.
      const hasFitted = (): boolean => window !== top || sizeOf() === before;
      const settled = result.then(
        async () => void (await clock.limits.until(hasFitted, { code: 'cut-off', warning: WARNING })),
      );
      clock.hold(settled);
      return settled.then(() => clock.requestPaint());
    });
}
