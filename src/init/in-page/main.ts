// Runs in each document that `pagereel init` shows, in place of the mock clock.
import { globalNamed, patchMethod } from '../../mocks/patch.js';
import type { Panel } from './actions.js';
import { watchFields } from './fields.js';
import { watchHistory } from './history.js';
import { watchKeyboard } from './keyboard.js';
import { watchPointer } from './pointer.js';
import { watchScrolling } from './scrolling.js';
import { Typing } from './typing.js';
import { inPath, Watcher } from './watcher.js';

document.currentScript?.remove();
const panel = panelAround(window);
if (panel) {
  const watcher = new Watcher(panel);
  watchScrolling(watcher);
  watchPointer(watcher);
  const typing = new Typing(watcher);
  watchKeyboard(watcher, typing);
  watchFields(watcher, typing);
  watchDialogs(watcher);
  watchHistory(watcher);
  keepInFrame(watcher);
}
// A service worker would stay in the user's browser after this run.
patchMethod(globalNamed('ServiceWorkerContainer.prototype'), 'register', () => new Promise(() => {}));

/** A pop-up finds the panel through its opener. */
function panelAround({ top }: Window): Panel | undefined {
  try {
    const own = Reflect.get(top!, Symbol.for('pagereel.panel')) as Panel | undefined;
    return own ?? (top!.opener ? panelAround(top!.opener as Window) : undefined);
  } catch {
    // The window is cross-origin.
    return undefined;
  }
}

/** A recording answers every dialog with OK, and so does the panel. Any other answer is reported. */
function watchDialogs(watcher: Watcher): void {
  const answer = <Answer>(usual: Answer, ask: () => Answer): Answer => {
    const given = watcher.panel.isBusy ? usual : ask();
    if (given !== usual) watcher.report({ kind: 'missed', what: 'dialog' });
    return given;
  };
  patchMethod(window, 'alert', (_window, original, ...args) => answer(undefined, () => original(...args)));
  patchMethod(window, 'confirm', (_window, original, ...args) => answer(true, () => original(...args)));
  patchMethod(window, 'prompt', (_window, original, ...args) =>
    answer<string | null>(args[1] ?? '', () => original(...args)),
  );
}

/** Rewrites links and forms that would leave the frame, because they name the site's real origin or a new tab. */
function keepInFrame(watcher: Watcher): void {
  const retarget = (element: Element | undefined, attribute: 'href' | 'action'): void => {
    if (!element) return;
    const [url, site] = [element.getAttribute(attribute), watcher.panel.siteOrigin];
    if (`${url}/`.startsWith(`${site}/`)) element.setAttribute(attribute, url!.slice(site.length) || '/');
    if (/^_(blank|top)$/.test(element.getAttribute('target') ?? '')) element.removeAttribute('target');
  };
  watcher.tree.listenOnWindow('click', (event) => retarget(inPath(event, 'a[href]'), 'href'));
  watcher.tree.listenOnWindow('submit', (event) => retarget(inPath(event, 'form'), 'action'));
}
