import { setTimeout as sleep } from 'node:timers/promises';
import type { WebDriver } from 'selenium-webdriver';
import type { Job } from '../../system/job.js';
import type { GridBrowser } from '../grid.js';
import type { Programs } from '../programs/index.js';
import { ignoreFailure, ProtocolError } from '../protocol-socket.js';
import type { BrowserOptions, Tab } from '../types.js';
import { BeginFrameRoute } from './begin-frame.js';
import { connect } from './connect.js';
import { chromeFlags } from './flags.js';
import { imitateShell } from './shell-defaults.js';
import { identityOf } from './identity.js';
import { asRaw, cdpRoute, packingFor, webDriverRoute } from './screenshots.js';
import { attach, sessionOf, type CdpSocket, type Session } from '../cdp/session.js';
import { prepareTab, type ChromeRoute } from '../cdp/tab.js';
import { messageOf } from '../../system/errors.js';
import { Screen } from '../display/screen.js';
import { startDisplay } from '../display/xvfb.js';
import { DisplayRoute, presentationScript } from './display-route.js';
import { RequestWatch } from '../request-watch.js';

/** With fewer in all its frames, a recording gains less than a full Chrome's slower start costs. */
const LEAST_PIXELS_FOR_DISPLAY = 60e6;
/** Chrome shrinks a window that would fill the screen. */
const MARGIN = 16;
/** After this, Chrome's start has been asked for, and this process only waits. */
const BUSY_STARTING_MS = 200;

/** Starts Chrome through chromedriver, with the fastest capture route that works in it. */
export async function startChrome(
  source: Programs | GridBrowser,
  options: BrowserOptions,
  job: Job,
): Promise<Tab> {
  const onDisplay = 'grid' in source ? undefined : await tryDisplay(source, options, job);
  if (onDisplay) return onDisplay;
  // A Grid does not say which kind of Chrome it will start.
  const mayBeginFrame =
    'grid' in source ? !options.headed : source.isHeadlessShell && process.platform !== 'darwin';
  if (mayBeginFrame && (options.route ?? 'beginFrame') === 'beginFrame') {
    const attempt = job.part();
    try {
      return await startWithBeginFrame(source, options, attempt);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      // Its flags make ordinary screenshots hang, so the browser must start again.
      job.log(error.message);
      await attempt.end();
    }
  }
  const { driver, socket } = await connect(source, chromeFlags(options, false, source.version), job);
  const { session, route } = await screenshotRoute(driver, socket, options, job);
  return withOpenedTabs(session, route, (other) => cdpRoute(other, packingFor(options)), options, job);
}

/** Undefined if the display would not pay, or does not work here. */
async function tryDisplay(programs: Programs, options: BrowserOptions, job: Job): Promise<Tab | undefined> {
  const { viewport, scale, route, headed, background, expectedFrames = Infinity } = options;
  const { xvfbPath, isHeadlessShell } = programs;
  const browserPath = isHeadlessShell ? programs.fullChromePath : programs.browserPath;
  const size = { width: Math.round(viewport.width * scale), height: Math.round(viewport.height * scale) };
  // The shell's JPEG is as quick, and less for ffmpeg to read.
  const isLarge =
    expectedFrames * size.width * size.height >= LEAST_PIXELS_FOR_DISPLAY && !options.mayBeLossy;
  const pays = !isHeadlessShell || isLarge;
  // The shell rounds a fractional size up, and a full Chrome to the nearest.
  const hasShellsSize = size.width >= viewport.width * scale && size.height >= viewport.height * scale;
  const isWanted = route ? route === 'virtual display' : pays && (hasShellsSize || !isHeadlessShell);
  if (!xvfbPath || !browserPath || !isWanted || headed || (background?.alpha ?? 1) < 1) return undefined;

  const attempt = job.attempt();
  try {
    const whole = { width: size.width + MARGIN, height: size.height + MARGIN };
    const display = await startDisplay(xvfbPath, whole, false, attempt);
    const screen = await Screen.connect(display, size, attempt);
    const windowed = {
      ...options,
      headed: true,
      standsInForShell: isHeadlessShell,
      preload: presentationScript() + options.preload,
    };
    const flags = chromeFlags(windowed, false, programs.version, true);
    const [{ driver, socket }] = await Promise.all([
      connect({ ...programs, browserPath }, flags, attempt, display.env),
      // The first check against a screenshot needs it.
      sleep(BUSY_STARTING_MS).then(() => import('sharp')),
    ]);
    const [session, unused] = await Promise.all([ownTab(socket), attempt.guard(driver.getWindowHandle())]);
    ignoreFailure(socket.send('Target.closeTarget', { targetId: unused }));
    const screenshots = (each: Session): ChromeRoute =>
      asRaw(cdpRoute(each, packingFor({ ...options, mayBeLossy: false })));
    const own = new DisplayRoute(session, screen, screenshots(session), attempt);
    const tab = await withOpenedTabs(session, own, screenshots, windowed, attempt);
    await own.check();
    job.adopt(attempt);
    return tab;
  } catch (error) {
    job.signal.throwIfAborted();
    job.log(`The virtual display is not used: ${messageOf(error)}`);
    await attempt.end();
    return undefined;
  }
}

async function startWithBeginFrame(
  source: Programs | GridBrowser,
  options: BrowserOptions,
  job: Job,
): Promise<Tab> {
  const { socket } = await connect(source, chromeFlags(options, true, source.version), job);
  const target = { url: 'about:blank', ...options.viewport, enableBeginFrameControl: true };
  const { targetId } = await socket.send('Target.createTarget', target);
  const session = await attach(socket, targetId);
  const routeFor = (each: Session): BeginFrameRoute => new BeginFrameRoute(each, packingFor(options));
  const route = routeFor(session);
  await route.check();
  return withOpenedTabs(session, route, routeFor, options, job);
}

/** In a tab that chromedriver has made, a service worker waits for chromedriver's next command. */
async function ownTab(socket: CdpSocket): Promise<Session> {
  const { targetId } = await socket.send('Target.createTarget', { url: 'about:blank' });
  return attach(socket, targetId);
}

async function screenshotRoute(
  driver: WebDriver,
  socket: CdpSocket,
  options: BrowserOptions,
  job: Job,
): Promise<{ session: Session; route: ChromeRoute }> {
  const plain = webDriverRoute(driver);
  if (options.route !== plain.name) {
    const session = await ownTab(socket);
    const route = cdpRoute(session, packingFor(options));
    if (await route.capture().catch(() => undefined)) return { session, route };
  }
  return { session: await attach(socket, await job.guard(driver.getWindowHandle())), route: plain };
}

/** Sets up the first tab, and from then on each that a page opens. */
async function withOpenedTabs(
  first: Session,
  route: ChromeRoute,
  routeFor: (session: Session) => ChromeRoute,
  options: BrowserOptions,
  job: Job,
): Promise<Tab> {
  const { socket } = first;
  const identity = identityOf(await socket.send('Browser.getVersion'), options.visitor);
  const shared: Pick<Tab, 'requests' | 'opened'> = { requests: new RequestWatch(), opened: [] };
  const prepare = (session: Session, own: ChromeRoute): Promise<Tab> => {
    // Not awaited, because a page under begin-frame control may answer only once it is drawn.
    ignoreFailure(session.send('Emulation.setUserAgentOverride', identity));
    if (options.standsInForShell || options.hasCommonFonts) ignoreFailure(imitateShell(session));
    return prepareTab(session, own, options, shared, job);
  };
  socket.on('Target.attachedToTarget', ({ sessionId, targetInfo, waitingForDebugger }, from) => {
    if (from !== undefined || !waitingForDebugger) return;
    const session = sessionOf(socket, targetInfo.targetId, sessionId);
    // Chrome's own window has parts that are pages too.
    if (/^chrome(-untrusted)?:/.test(targetInfo.url))
      return ignoreFailure(session.send('Runtime.runIfWaitingForDebugger'));
    shared.opened.push(
      prepare(session, routeFor(session)).catch((error: unknown) => void job.log(messageOf(error))),
    );
  });
  const following = {
    autoAttach: true,
    waitForDebuggerOnStart: true,
    flatten: true,
    filter: [{ type: 'page' }],
  };
  const [tab] = await Promise.all([prepare(first, route), socket.send('Target.setAutoAttach', following)]);
  return tab;
}
