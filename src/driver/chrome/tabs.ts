import { setTimeout as sleep } from 'node:timers/promises';
import type { Protocol } from 'devtools-protocol';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { attach, sessionOf, type CdpSocket, type Session } from '../cdp/session.js';
import { prepareTab, type ChromeRoute } from '../cdp/tab.js';
import { ignoreFailure } from '../protocol-socket.js';
import { RequestWatch } from '../request-watch.js';
import type { BrowserOptions, Tab } from '../types.js';
import { identityOf } from './identity.js';
import { useShellFonts } from './shell-defaults.js';

/** Parts of Chrome's own window are pages too. */
const PART_OF_WINDOW = /^chrome(-untrusted)?:/;

/** The headless shell denies everything, and a full Chrome would ask. A visitor gets a wake lock without being asked. */
const PERMISSIONS: Record<string, Protocol.Browser.PermissionSetting> = {
  geolocation: 'denied',
  'idle-detection': 'denied',
  notifications: 'denied',
  'persistent-storage': 'denied',
  'screen-wake-lock': 'granted',
};

/** The ids of the tabs in all contexts. */
export async function openTabs(socket: CdpSocket): Promise<string[]> {
  const { targetInfos } = await socket.send('Target.getTargets', { filter: [{ type: 'page' }] });
  return targetInfos.filter(({ url }) => !PART_OF_WINDOW.test(url)).map(({ targetId }) => targetId);
}

/** Waits for the tab with which Chrome starts, and gives its id. */
export async function startingTab(socket: CdpSocket): Promise<string> {
  for (; ; await sleep(10)) {
    const [id] = await openTabs(socket);
    if (id !== undefined) return id;
  }
}

/**
 * The starting tab will not do. It may still be on its way to its first page, which cancels a request. And under
 * chromedriver, a service worker there waits for chromedriver's next command.
 */
export async function newTab(
  socket: CdpSocket,
  target: Partial<Protocol.Target.CreateTargetRequest> = {},
): Promise<Session> {
  const { targetId } = await socket.send('Target.createTarget', { url: 'about:blank', ...target });
  return attach(socket, targetId);
}

/** Sets up the first tab, and from then on each tab that a page opens. */
export async function followTabs(
  first: Session,
  route: ChromeRoute,
  routeFor: (session: Session) => ChromeRoute,
  options: BrowserOptions,
  job: Job,
  browserContextId?: string,
): Promise<Tab> {
  const { socket } = first;
  const identity = identityOf(await socket.send('Browser.getVersion'), options.visitor);
  const shared: Pick<Tab, 'requests' | 'opened'> = { requests: new RequestWatch(), opened: [] };
  const isLikeShell = options.standsInForShell || options.hasCommonFonts;
  const prepare = (session: Session, own: ChromeRoute): Promise<Tab> => {
    // Not awaited, because a page under begin-frame control may answer only once it is drawn.
    ignoreFailure(session.send('Emulation.setUserAgentOverride', identity));
    if (isLikeShell) ignoreFailure(useShellFonts(session));
    return prepareTab(session, own, options, shared, job);
  };
  socket.on('Target.attachedToTarget', ({ sessionId, targetInfo, waitingForDebugger }, from) => {
    if (from !== undefined || !waitingForDebugger) return;
    const session = sessionOf(socket, targetInfo.targetId, sessionId);
    if (PART_OF_WINDOW.test(targetInfo.url))
      return ignoreFailure(session.send('Runtime.runIfWaitingForDebugger'));
    shared.opened.push(
      prepare(session, routeFor(session)).catch((error: unknown) => void job.log(messageOf(error))),
    );
  });
  for (const [name, setting] of Object.entries(PERMISSIONS))
    ignoreFailure(socket.send('Browser.setPermission', { permission: { name }, setting, browserContextId }));
  const [tab] = await Promise.all([
    prepare(first, route),
    socket.send('Browser.setDownloadBehavior', { behavior: 'deny', browserContextId }),
    socket.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
      filter: [{ type: 'page' }],
    }),
  ]);
  if (browserContextId) await emptyClipboard(first);
  return tab;
}

/**
 * All contexts share the clipboard that a frame without the mocks uses.
 * Only a page with the focus can write to it, and a new tab gets that a little late.
 */
async function emptyClipboard(tab: Session): Promise<void> {
  const expression = `document.oncopy = (event) => (event.clipboardData.setData('text/plain', ''), false);
    document.execCommand('copy')`;
  while (!(await tab.send('Runtime.evaluate', { expression, userGesture: true })).result.value)
    await sleep(10);
}
