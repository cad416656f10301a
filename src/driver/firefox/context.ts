import type { BrowsingContext } from 'webdriver-bidi-protocol';
import type { Size } from '../../system/boxes.js';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { firstContext } from '../bidi/evaluate.js';
import type { BidiSocket } from '../bidi/socket.js';
import { prepareTab, subscribe, type TabAddress } from '../bidi/tab.js';
import type { Browser, BrowserOptions } from '../types.js';
import { enterOwnWindow, type OwnWindow } from './own-window.js';
import { livePreferences, NO_PROXY } from './preferences.js';
import { rawRoute } from './snapshot.js';

/** Room for the window's own border. */
const WINDOW_MARGIN = 16;

/** The size of the window, and of a headless Firefox's screen, in CSS pixels. */
export function windowSize({ viewport }: BrowserOptions): Size {
  return { width: viewport.width + WINDOW_MARGIN, height: viewport.height + WINDOW_MARGIN };
}

/**
 * The first recording uses the tab and the settings with which Firefox started. Each later one changes the
 * settings, which takes system access, and gets a user context of its own. Firefox and this process must both
 * see `folder`.
 */
export async function firefoxBrowser(
  socket: BidiSocket,
  folder: string | undefined,
  job: Job,
): Promise<Browser> {
  const log = (error: unknown): undefined => void job.log(messageOf(error));
  const [window, context] = await Promise.all([
    enterOwnWindow(socket).catch(log),
    firstContext(socket),
    subscribe(socket),
  ]);
  await Promise.all([window?.('removeWorkerListener').catch(log), window?.('removeSuggestions').catch(log)]);
  let unused: TabAddress | undefined = { context, userContext: 'default' };

  return {
    async openContext(options, tabJob) {
      const [own, first] = [socket.within(tabJob), unused];
      unused = undefined;
      const address = first ?? (await newTab(own, window!, options));
      const screen = options.visitor.isPhone ? options.viewport : first ? undefined : windowSize(options);
      const [tab, { script }] = await Promise.all([
        prepareTab(
          own,
          address,
          { ...options, screen },
          async () => window && rawRoute(window, options, folder, tabJob),
          tabJob,
        ),
        own.send('script.addPreloadScript', { functionDeclaration: `() => {${options.preload}}` }),
        window?.('limitFullScreen', options.viewport.width, options.viewport.height).catch(log),
      ]);
      if (!window) return { tab };
      const close = async (): Promise<void> => {
        // A page that is being closed would otherwise send its beacons.
        await Promise.all([
          window('setPreferences', NO_PROXY),
          socket.send('script.removePreloadScript', { script }),
        ]);
        await window('closePages');
        if (!first) await socket.send('browser.removeUserContext', { userContext: address.userContext });
      };
      return { tab, close };
    },
  };
}

async function newTab(socket: BidiSocket, window: OwnWindow, options: BrowserOptions): Promise<TabAddress> {
  const { width, height } = windowSize(options);
  await window('setPreferences', livePreferences(options));
  await window('resize', width, height);
  const { userContext } = await socket.send('browser.createUserContext', {});
  const type = 'tab' as BrowsingContext.CreateType;
  return { ...(await socket.send('browsingContext.create', { type, userContext })), userContext };
}
