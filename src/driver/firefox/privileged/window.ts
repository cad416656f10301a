// The parts of Firefox's own window that the capture uses.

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

declare const gBrowser: { selectedBrowser: BrowserElement; selectedTab: unknown };
declare const messageManager: MessageManager;

/** Draws the page on the canvas. Resolves to false, having drawn nothing, if it knows that nothing changed. */
export type Painter = (force: boolean) => Promise<boolean>;

export const browser = gBrowser.selectedBrowser;
export const allTabs = messageManager;

const tab = gBrowser.selectedTab;

/** A link can open another tab in front. */
export function showOwnTab(): void {
  if (gBrowser.selectedTab !== tab) gBrowser.selectedTab = tab;
}
