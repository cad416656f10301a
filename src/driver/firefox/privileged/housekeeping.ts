import type { Preferences } from './messages.js';
import { tabs } from './window.js';

declare const ChromeUtils: {
  unregisterWindowActor(name: string): void;
  importESModule(url: string): { unregisterWebDriverWorkerListenerActor(): void };
};
declare const Services: {
  prefs: Record<`set${'Bool' | 'Int' | 'String'}Pref`, (name: string, value: unknown) => void> & {
    clearUserPref(name: string): void;
  };
  clipboard: { kGlobalClipboard: number; emptyClipboard(which: number): void };
  clearData: { deleteDataFromOriginAttributesPattern(pattern: object, done: () => void): void };
};
type Registration = Record<`${string}Worker`, { terminateWorker(): Promise<void> } | null>;
type Service<Methods> = { getService(kind: unknown): Methods };
declare const Ci: Record<string, unknown>;
declare const Cc: {
  '@mozilla.org/serviceworkers/manager;1': Service<{
    getAllRegistrations(): { enumerate(kind: unknown): Registration[] };
  }>;
  '@mozilla.org/dom/workers/workerdebuggermanager;1': Service<{
    getWorkerDebuggerEnumerator(): Array<{ isChrome: boolean }>;
  }>;
};

const WORKER_LISTENER =
  'chrome://remote/content/shared/js-process-actors/WebDriverWorkerListenerActor.sys.mjs';

/**
 * Firefox's WebDriver listens for new workers, which pagereel does not need. While anything listens, a worker
 * that starts another waits for a wake-up that now and then goes to the wrong thread, and hangs for good. Throws
 * in a Firefox that has no such listener.
 */
export function removeWorkerListener(): void {
  ChromeUtils.importESModule(WORKER_LISTENER).unregisterWebDriverWorkerListenerActor();
}

export function setPreferences(preferences: Preferences): void {
  const { prefs } = Services;
  for (const [name, value] of Object.entries(preferences)) {
    if (value === null) prefs.clearUserPref(name);
    else if (typeof value === 'string') prefs.setStringPref(name, value);
    else if (typeof value === 'number') prefs.setIntPref(name, value);
    else prefs.setBoolPref(name, value);
  }
}

export async function resize(width: number, height: number): Promise<void> {
  resizeTo(width, height);
  await new Promise(requestAnimationFrame);
}

export async function closePages(): Promise<void> {
  const used = [...tabs.tabs];
  const { userContextId } = tabs.selectedTab;
  tabs.selectedTab = tabs.addWebTab('about:blank');
  for (const tab of used) tabs.removeTab(tab, { skipPermitUnload: true, skipSessionStore: true });
  Services.clipboard.emptyClipboard(Services.clipboard.kGlobalClipboard);
  await stopServiceWorkers();
  await new Promise<void>((done) =>
    Services.clearData.deleteDataFromOriginAttributesPattern({ userContextId }, done),
  );
  // All tabs share one process, which does not answer while a script of a closed page is stuck.
  const { messageManager } = tabs.selectedBrowser;
  await new Promise((resolve) => {
    messageManager.addMessageListener('pagereel:idle', resolve);
    messageManager.loadFrameScript(`data:,(${encodeURIComponent(reportIdle.toString())})(this)`, false);
  });
}

/** Firefox lets a service worker run on after its registration has been deleted. */
async function stopServiceWorkers(): Promise<void> {
  const all = Cc['@mozilla.org/serviceworkers/manager;1']
    .getService(Ci.nsIServiceWorkerManager)
    .getAllRegistrations();
  for (const registration of all.enumerate(Ci.nsIServiceWorkerRegistrationInfo))
    for (const state of ['evaluating', 'installing', 'waiting', 'active'] as const)
      await registration[`${state}Worker`]?.terminateWorker();
}

/** Runs in the tabs' process, so it can use nothing from this file. It reports when no worker of a page is left. */
function reportIdle(tab: { content: Window; sendAsyncMessage(name: string): void }): void {
  const workers = Cc['@mozilla.org/dom/workers/workerdebuggermanager;1'].getService(
    Ci.nsIWorkerDebuggerManager,
  );
  if ([...workers.getWorkerDebuggerEnumerator()].every(({ isChrome }) => isChrome))
    tab.sendAsyncMessage('pagereel:idle');
  else tab.content.setTimeout(() => reportIdle(tab), 10);
}

/** Firefox's own list of suggestions is never captured, and would take the keys that are meant for pagereel's. */
export function removeSuggestions(): void {
  ChromeUtils.unregisterWindowActor('AutoComplete');
}
