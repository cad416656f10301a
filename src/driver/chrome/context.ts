import { once } from 'node:events';
import type { Job } from '../../system/job.js';
import { attach, type CdpSocket } from '../cdp/session.js';
import type { Browser, BrowserOptions, Tab } from '../types.js';
import { proxySettings } from './flags.js';
import { openTabs } from './tabs.js';

/** Opens and sets up a recording's first tab. Without `browserContextId`, the tab belongs to the profile. */
export type TabOpener = (options: BrowserOptions, job: Job, browserContextId?: string) => Promise<Tab>;

/**
 * The first recording uses the profile and the proxy with which Chrome started. Each later one gets a browser
 * context, which has its own proxy and shares no cookie, storage, cache or worker.
 */
export function chromeBrowser(socket: CdpSocket, openTab: TabOpener): Browser {
  let isProfileUsed = false;
  return {
    async openContext(options, job) {
      const id = isProfileUsed ? await newContext(socket, options) : undefined;
      isProfileUsed = true;
      return { tab: await openTab(options, job, id), close: () => closeContext(socket, id) };
    },
  };
}

async function newContext(socket: CdpSocket, { proxy }: BrowserOptions): Promise<string> {
  const { browserContextId } = await socket.send('Target.createBrowserContext', proxySettings(proxy));
  return browserContextId;
}

/** Leaves no tab open, because even a blank one uses the processor at each refresh of the display. */
async function closeContext(socket: CdpSocket, browserContextId: string | undefined): Promise<void> {
  await socket.send('Target.setAutoAttach', {
    autoAttach: false,
    waitForDebuggerOnStart: false,
    flatten: true,
  });
  const pages = await Promise.all((await openTabs(socket)).map((id) => attach(socket, id)));
  // A page that is being closed would otherwise send its beacons.
  await Promise.all(pages.map((page) => page.send('Emulation.setScriptExecutionDisabled', { value: true })));
  if (browserContextId) return socket.send('Target.disposeBrowserContext', { browserContextId });

  await pages[0]?.send('ServiceWorker.enable');
  await pages[0]?.send('ServiceWorker.stopAllWorkers');
  for (const { targetId, closed } of pages)
    await Promise.all([once(closed, 'abort'), socket.send('Target.closeTarget', { targetId })]);
}
