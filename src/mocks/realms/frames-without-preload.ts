import type { Clock } from '../clock/clock.js';
import { installedIn } from '../install/installed.js';
import { isVisible } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';

/**
 * Without a preload script, a document that bypasses the proxy can get the mocks only from its parent. This adds them to
 * `srcdoc` frames, and warns of frames that a script has filled.
 */
export function coverFramesWithoutPreload(clock: Clock, tree: Tree, routes: string): void {
  const frames = tree.cachedQuery<HTMLIFrameElement>('iframe');
  const tag = `<script src="${routes}clock.js?at=0"></script>`;
  const addClock = (): void => {
    for (const frame of tree.all<HTMLIFrameElement>('iframe[srcdoc]'))
      if (!frame.srcdoc.startsWith(tag)) frame.srcdoc = tag + frame.srcdoc;
  };
  tree.onChange(addClock);
  clock.add({
    layout(shown) {
      const isUncovered = (frame: HTMLIFrameElement): boolean =>
        Boolean(frame.contentDocument?.body?.firstChild) &&
        !installedIn(frame.contentWindow) &&
        isVisible(frame);
      if (shown && frames().some(isUncovered))
        clock.warn(
          'real-time-frame',
          'In WebKit, a frame that a script has filled cannot run the mock clock, so anything that moves in it runs in real time.',
        );
    },
  });
}
