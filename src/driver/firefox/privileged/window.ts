// The parts of Firefox's own window that pagereel uses.

interface MessageManager {
  loadFrameScript(url: string, alsoLater: boolean): void;
  sendAsyncMessage(name: string, data: unknown): void;
  addMessageListener(name: string, listener: (message: { data: string }) => void): void;
}

interface BrowserElement extends HTMLElement {
  browsingContext: {
    currentWindowGlobal: {
      drawSnapshot(rect: null, scale: number, background: string): Promise<ImageBitmap>;
    };
  };
  messageManager: MessageManager;
}

interface TabElement {
  userContextId: number;
}

declare const gBrowser: {
  selectedBrowser: BrowserElement;
  selectedTab: TabElement;
  tabs: TabElement[];
  addWebTab(url: string): TabElement;
  removeTab(tab: TabElement, options: object): void;
};
declare const messageManager: MessageManager;
declare const windowUtils: { AGENT_SHEET: number; loadSheetUsingURIString(url: string, rank: number): void };

/** Draws the page on the canvas. Draws nothing, and resolves to false, if the page is known to be unchanged. */
export type Painter = (force: boolean) => Promise<boolean>;

export const tabs = gBrowser;
export const allTabs = messageManager;
/** The browser element of the recorded tab. */
export let browser = gBrowser.selectedBrowser;
let tab = gBrowser.selectedTab;

/** Makes the tab that is in front the recorded one. */
export function recordFront(): void {
  [browser, tab] = [gBrowser.selectedBrowser, gBrowser.selectedTab];
}

/** Moves the recording to the tab that is in front, which takes the same place in the window. */
export function followFront(): void {
  const styles = ['position', 'left', 'top', 'z-index', 'background', 'border-radius'].map(
    (name) => [name, browser.style.getPropertyValue(name)] as const,
  );
  recordFront();
  for (const [name, value] of styles) browser.style.setProperty(name, value);
  browser.focus();
}

/** Brings the recorded tab back, because a page can open another tab in front of it. */
export function showOwnTab(): void {
  if (gBrowser.selectedTab !== tab) gBrowser.selectedTab = tab;
}

let hasFullScreenRule = false;

/** In full screen the page would fill the window, which is larger than the viewport. */
export function limitFullScreen(width: number, height: number): void {
  // Only a rule of the browser's own rank can win over its rule for full screen.
  const rule = `browser:fullscreen:not(#any) { width: var(--pagereel-width) !important; height: var(--pagereel-height) !important }`;
  const setWidth = (pixels: number): void =>
    document.documentElement.style.setProperty('--pagereel-width', `${pixels}px`);
  // Firefox lays the page out at the screen's size until its element is next resized, so that is made to happen.
  document.onfullscreenchange = () => {
    setWidth(width + 1);
    browser.getBoundingClientRect();
    // The tab's process would see only the second size, unless it has answered something in between.
    const answered = new Promise(requestAnimationFrame).then(() =>
      browser.browsingContext.currentWindowGlobal.drawSnapshot(null, 0.1, 'white'),
    );
    void answered.finally(() => (setWidth(width), browser.getBoundingClientRect()));
  };
  if (!hasFullScreenRule)
    windowUtils.loadSheetUsingURIString(`data:text/css,${encodeURIComponent(rule)}`, windowUtils.AGENT_SHEET);
  hasFullScreenRule = true;
  setWidth(width);
  document.documentElement.style.setProperty('--pagereel-height', `${height}px`);
}
