import type { SnapshotSettings } from './messages.js';
import { allTabs, browser, showOwnTab, type Painter } from './window.js';

/** DRAWWINDOW_DRAW_CARET, DRAWWINDOW_DRAW_VIEW and DRAWWINDOW_USE_WIDGET_LAYERS. */
const AS_ON_SCREEN = 0x01 | 0x04 | 0x08;
const LONGEST_FIRST_ANSWER_MS = 5000;

declare const Services: { obs: { notifyObservers(subject: null, topic: string, data: string): void } };

interface PrivilegedContext extends CanvasRenderingContext2D {
  drawWindow(
    window: Window,
    x: number,
    y: number,
    width: number,
    height: number,
    background: string,
    flags: number,
  ): void;
}

const onlyPage = new CSSStyleSheet();
document.adoptedStyleSheets.push(onlyPage);
let answer: (paintId: string) => void = () => {};
allTabs.addMessageListener('pagereel:painted', ({ data }) => answer(data));
allTabs.loadFrameScript(`data:,(${encodeURIComponent(paintOnRequest.toString())})(this)`, true);

/** Reads what Firefox would put on the screen. Only this route has the caret, backdrop filters and view transitions. */
export async function compositorPainter(
  context: CanvasRenderingContext2D,
  settings: SnapshotSettings,
): Promise<Painter> {
  const { scale, background } = settings;
  const [width, height] = [settings.width / scale, settings.height / scale];
  showOnlyPage(background);
  if (devicePixelRatio !== scale || innerWidth < width || innerHeight < height)
    throw new Error('The window cannot hold the page.');

  const flush = (awaitsImages = false): Promise<string> =>
    new Promise((resolve) => {
      answer = resolve;
      showOwnTab();
      browser.messageManager.sendAsyncMessage('pagereel:paint', awaitsImages);
    });
  const unanswered = new Promise((_, reject) =>
    setTimeout(() => reject(new Error('The tab does not answer.')), LONGEST_FIRST_ANSWER_MS),
  );
  await Promise.race([flush(), unanswered]);

  context.scale(scale, scale);
  const read = (...size: [number, number]): void =>
    (context as PrivilegedContext).drawWindow(window, 0, 0, ...size, 'white', AS_ON_SCREEN);
  if (settings.emptiesTextures) {
    // Paints the window without its toolbars first, or their textures would come back.
    read(1, 1);
    Services.obs.notifyObservers(null, 'memory-pressure', 'low-memory-ongoing');
  }
  let lastPaintId: string | undefined;
  return async (force) => {
    const paintId = await flush(force);
    if (paintId === lastPaintId && !force) return false;
    lastPaintId = paintId;
    // A video's first picture, or one of a new size, shows one composite late, so composite once more first.
    if (force) read(1, 1);
    read(width, height);
    return true;
  };
}

/** Toolbars, status panels and notifications would otherwise move the page or cover it. */
function showOnlyPage(background: string): void {
  onlyPage.replaceSync(`
    body > :not(#browser), #statuspanel, .notificationbox-stack, findbar { display: none !important }`);
  Object.assign(browser.style, {
    position: 'fixed',
    left: '0',
    top: '0',
    zIndex: '2147483647',
    background,
    borderRadius: '0',
  });
  browser.focus();
}

export function showWholeWindow(): void {
  onlyPage.replaceSync('');
}

interface TabScope {
  content: Window & {
    windowUtils: { isMozAfterPaintPending: boolean; lastTransactionId: number; updateLayerTree(): void };
  };
  addMessageListener(name: string, listener: (message: { data: boolean }) => void): void;
  sendAsyncMessage(name: string, data: string): void;
}

/** Runs in the tab's process, so it can use nothing from this file. It paints what is pending, and answers with the last paint's id. */
function paintOnRequest(tab: TabScope): void {
  tab.addMessageListener('pagereel:paint', ({ data: awaitsImages }) => {
    const { windowUtils, performance, document } = tab.content;
    if (awaitsImages) {
      // Videos and offscreen canvases send their pictures through another thread. Making an offscreen canvas
      // waits for that thread.
      const canvas = document.createElementNS('http://www.w3.org/1999/xhtml', 'canvas') as HTMLCanvasElement;
      canvas.width = canvas.height = 1;
      canvas.transferControlToOffscreen().getContext('2d');
    }
    // A forced paint always counts as a change. So update the layout, and force a paint only if one is due.
    document.documentElement?.getBoundingClientRect();
    if (windowUtils.isMozAfterPaintPending) windowUtils.updateLayerTree();
    tab.sendAsyncMessage('pagereel:painted', `${performance.timeOrigin} ${windowUtils.lastTransactionId}`);
  });
}
