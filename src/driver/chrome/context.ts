import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '../../system/job.js';
import { attach, type CdpSocket, type Session } from '../cdp/session.js';
import type { Browser, BrowserOptions, Tab } from '../types.js';
import { proxySettings } from './flags.js';
import { newTab, PART_OF_WINDOW } from './tabs.js';

/** Opens and sets up a recording's first tab. Without `browserContextId`, the tab belongs to the profile. */
export type TabOpener = (options: BrowserOptions, job: Job, browserContextId?: string) => Promise<Tab>;

/**
 * The first recording uses the profile and the proxy with which Chrome started. Each later one gets a browser
 * context, which has its own proxy and shares no cookie, storage, cache or worker.
 */
export function chromeBrowser(socket: CdpSocket, isShell: boolean, openTab: TabOpener): Browser {
  // It stays open between recordings, because Chrome would quit without a tab.
  let spareTab: Session | undefined;
  async function close(browserContextId: string | undefined): Promise<void> {
    await socket.send('Target.setAutoAttach', {
      autoAttach: false,
      waitForDebuggerOnStart: false,
      flatten: true,
    });
    spareTab ??= await newTab(socket);
    await closePagesBesides(spareTab);
    if (browserContextId) await socket.send('Target.disposeBrowserContext', { browserContextId });
    else
      await Promise.all([
        spareTab.send('ServiceWorker.enable'),
        spareTab.send('ServiceWorker.stopAllWorkers'),
      ]);
    await emptyClipboard(spareTab);
  }
  return {
    async openContext(options, job) {
      const id = spareTab && (await newContext(socket, options, isShell));
      return { tab: await openTab(options, job, id), close: () => close(id) };
    },
  };
}

async function newContext(socket: CdpSocket, { proxy }: BrowserOptions, isShell: boolean): Promise<string> {
  const { browserContextId } = await socket.send('Target.createBrowserContext', proxySettings(proxy));
  // chromedriver grants this in the profile of a full Chrome.
  const grant = { permission: { name: 'geolocation' }, setting: 'granted', browserContextId } as const;
  if (!isShell) await socket.send('Browser.setPermission', grant);
  return browserContextId;
}

async function closePagesBesides({ socket, targetId: spared }: Session): Promise<void> {
  const { targetInfos } = await socket.send('Target.getTargets', { filter: [{ type: 'page' }] });
  const pages = targetInfos.filter(({ targetId, url }) => targetId !== spared && !PART_OF_WINDOW.test(url));
  const sessions = await Promise.all(pages.map(({ targetId }) => attach(socket, targetId)));
  // A page that is being closed would otherwise send its beacons.
  await Promise.all(
    sessions.map((page) => page.send('Emulation.setScriptExecutionDisabled', { value: true })),
  );
  await Promise.all(
    sessions.flatMap(({ targetId, closed }) => [
      once(closed, 'abort'),
      socket.send('Target.closeTarget', { targetId }),
    ]),
  );
}

/** All contexts share one clipboard. Only a page that has the focus can write to it, which a new tab gets a little late. */
async function emptyClipboard(tab: Session): Promise<void> {
  const expression = `document.oncopy = (event) => (event.clipboardData.setData('text/plain', ''), false);
    document.execCommand('copy')`;
  await tab.send('Emulation.setFocusEmulationEnabled', { enabled: true });
  while (!(await tab.send('Runtime.evaluate', { expression, userGesture: true })).result.value)
    await sleep(10);
}
