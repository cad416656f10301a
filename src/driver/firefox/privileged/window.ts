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
