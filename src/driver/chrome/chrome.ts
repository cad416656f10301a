import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '../../system/job.js';
import type { Session } from '../cdp/session.js';
import type { ChromeRoute } from '../cdp/tab.js';
import { Screen } from '../display/screen.js';
import { startDisplay } from '../display/xvfb.js';
import type { GridBrowser } from '../grid.js';
import type { Programs } from '../programs/index.js';
import { ignoreFailure, ProtocolError } from '../protocol-socket.js';
import type { Browser, BrowserOptions, Launcher } from '../types.js';
import { BeginFrameRoute, FrameQueue } from './begin-frame.js';
import { connect, connectWithDriver } from './connect.js';
import { chromeBrowser } from './context.js';
import { DisplayRoute, presentationScript } from './display-route.js';
import { chromeFlags } from './flags.js';
import { asRaw, cdpRoute, packingFor, webDriverRoute } from './screenshots.js';
import { followTabs, newTab, startingTab } from './tabs.js';

/** A recording with fewer pixels in all its frames gains less from the display than a full Chrome's slower start costs. */
const LEAST_PIXELS_FOR_DISPLAY = 60e6;
/** The display is this much larger than the window, because Chrome shrinks a window that would fill the screen. */
const MARGIN = 16;
/** By this time Chrome is starting, and this process has nothing to do but wait. */
const BUSY_STARTING_MS = 200;
/** Replaces the proxy in a launcher's key, because each later recording brings its own. */
const ANY_PROXY = { host: '', port: 0, username: '', password: '' };

/** One launcher for each capture route that may work, fastest first. Each route needs its own flags. */
export function chromeLaunchers(source: Programs | GridBrowser, options: BrowserOptions): Launcher[] {
  const { route, headed } = options;
  // A Grid does not say which kind of Chrome it will start.
  const mayBeginFrame = 'grid' in source ? !headed : source.isHeadlessShell && process.platform !== 'darwin';
  return [
    !('grid' in source) && onDisplay(source, options),
    mayBeginFrame && (route ?? 'beginFrame') === 'beginFrame' && overCdp(source, options, true),
    route !== 'WebDriver screenshot' && overCdp(source, options, false),
    ('grid' in source || source.isDriverGiven === true || route === 'WebDriver screenshot') &&
      overWebDriver(source, options),
  ].filter((launcher) => launcher !== false);
}

/** False if the display would not pay, or cannot work here. */
function onDisplay(programs: Programs, options: BrowserOptions): Launcher | false {
  const { viewport, scale, route, headed, background, expectedFrames = Infinity } = options;
  const { xvfbPath, isHeadlessShell } = programs;
  const browserPath = isHeadlessShell ? programs.fullChromePath : programs.browserPath;
  const size = { width: Math.round(viewport.width * scale), height: Math.round(viewport.height * scale) };
  // Where JPEG is allowed, the shell is as quick as the display, and gives ffmpeg less to read.
  const isLarge =
    expectedFrames * size.width * size.height >= LEAST_PIXELS_FOR_DISPLAY && !options.mayBeLossy;
  const pays = !isHeadlessShell || (isLarge && !options.prefersShell);
  // The shell rounds a fractional size up, and a full Chrome to the nearest pixel.
  const hasShellsSize = size.width >= viewport.width * scale && size.height >= viewport.height * scale;
  const isWanted = route ? route === 'virtual display' : pays && (hasShellsSize || !isHeadlessShell);
  if (!xvfbPath || !browserPath || !isWanted || headed || (background?.alpha ?? 1) < 1) return false;

  const windowed = {
    ...options,
    headed: true,
    standsInForShell: isHeadlessShell,
    preload: presentationScript() + options.preload,
  };
  const screenshots = (session: Session): ChromeRoute =>
    asRaw(cdpRoute(session, packingFor({ mayBeLossy: false })));
  const start = async (job: Job): Promise<Browser> => {
    const whole = { width: size.width + MARGIN, height: size.height + MARGIN };
    const display = await startDisplay(xvfbPath, whole, false, job);
    const screen = await Screen.connect(display, size, job);
    const flags = chromeFlags(windowed, false, programs.version, true);
    const [socket] = await Promise.all([
      connect({ ...programs, browserPath }, flags, job, display.env),
      // The first check against a screenshot needs sharp, which is slow to load.
      sleep(BUSY_STARTING_MS).then(() => import('sharp')),
    ]);
    return {
      async openContext(_, tabJob) {
        const unused = await startingTab(socket.within(tabJob));
        const session = await newTab(socket.within(tabJob));
        ignoreFailure(socket.send('Target.closeTarget', { targetId: unused }));
        const own = new DisplayRoute(session, screen, screenshots(session), tabJob);
        const tab = await followTabs(session, own, screenshots, windowed, tabJob);
        await own.check();
        return { tab };
      },
    };
  };
  // No key: this Chrome quits with its last window, and an open window uses the processor at each refresh.
  return { start, fallsBackOn: () => true };
}

function overCdp(source: Programs | GridBrowser, options: BrowserOptions, usesBeginFrame: boolean): Launcher {
  const flagsFor = (each: BrowserOptions): string[] => chromeFlags(each, usesBeginFrame, source.version);
  const start = async (job: Job): Promise<Browser> => {
    const socket = await connect(source, flagsFor(options), job);
    return chromeBrowser(socket, async (each, tabJob, browserContextId) => {
      const [frames, packing] = [new FrameQueue(), packingFor(each)];
      const routeFor = (session: Session): ChromeRoute =>
        usesBeginFrame ? new BeginFrameRoute(session, packing, frames) : cdpRoute(session, packing);
      const session = await newTab(socket.within(tabJob), {
        browserContextId,
        ...(usesBeginFrame && { ...each.viewport, enableBeginFrameControl: true }),
      });
      const route = routeFor(session);
      if (usesBeginFrame) await Promise.all([route.check?.(), fitScreen(session, each)]);
      return followTabs(session, route, routeFor, each, tabJob, browserContextId);
    });
  };
  const fallsBackOn = (error: unknown): boolean => error instanceof ProtocolError;
  return { key: flagsFor({ ...options, proxy: ANY_PROXY }), start, fallsBackOn };
}

/** A tab under begin-frame control hangs if full screen changes its size, so the shell's screen gets the viewport's. */
async function fitScreen({ send }: Session, { viewport, scale }: BrowserOptions): Promise<void> {
  const [width, height] = [viewport.width, viewport.height].map((side) => Math.floor(side * scale));
  try {
    const { screenInfos } = await send('Emulation.getScreenInfos');
    await send('Emulation.updateScreen', { screenId: screenInfos[0]!.id, width, height });
  } catch (error) {
    // An older Chrome has no such commands.
    if (!(error instanceof ProtocolError)) throw error;
  }
}

function overWebDriver(source: Programs | GridBrowser, options: BrowserOptions): Launcher {
  const start = async (job: Job): Promise<Browser> => {
    const { driver, socket } = await connectWithDriver(
      source,
      chromeFlags(options, false, source.version),
      job,
    );
    return {
      async openContext(_, tabJob) {
        const session = await newTab(socket.within(tabJob));
        await tabJob.guard(driver.switchTo().window(session.targetId));
        const routeFor = (opened: Session): ChromeRoute => cdpRoute(opened, packingFor(options));
        return { tab: await followTabs(session, webDriverRoute(driver), routeFor, options, tabJob) };
      },
    };
  };
  return { start };
}
