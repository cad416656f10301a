import type { WebDriver } from 'selenium-webdriver';
import type { Job } from '../../system/job.js';
import type { GridBrowser } from '../grid.js';
import type { Programs } from '../programs/index.js';
import { ignoreFailure, ProtocolError } from '../protocol-socket.js';
import type { BrowserOptions, Tab } from '../types.js';
import { BeginFrameRoute } from './begin-frame.js';
import { connect } from './connect.js';
import { chromeFlags } from './flags.js';
import { identityOf } from './identity.js';
import { cdpRoute, packingFor, webDriverRoute } from './screenshots.js';
import { attach, type Session } from '../cdp/session.js';
import { prepareTab, type ChromeRoute } from '../cdp/tab.js';

/** Starts Chrome through chromedriver, with the fastest capture route that works in it. */
export async function startChrome(
  source: Programs | GridBrowser,
  options: BrowserOptions,
  job: Job,
): Promise<Tab> {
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
  const session = await attachAsOrdinary(socket, await job.guard(driver.getWindowHandle()));
  return prepareTab(session, await screenshotRoute(driver, session, options), options, job);
}

async function startWithBeginFrame(
  source: Programs | GridBrowser,
  options: BrowserOptions,
  job: Job,
): Promise<Tab> {
  const { socket } = await connect(source, chromeFlags(options, true, source.version), job);
  const target = { url: 'about:blank', ...options.viewport, enableBeginFrameControl: true };
  const { targetId } = await socket.send('Target.createTarget', target);
  const session = await attachAsOrdinary(socket, targetId);
  const route = new BeginFrameRoute(session, packingFor(options));
  await route.start();
  return prepareTab(session, route, options, job);
}

async function screenshotRoute(
  driver: WebDriver,
  session: Session,
  options: BrowserOptions,
): Promise<ChromeRoute> {
  const [fast, plain] = [cdpRoute(session, packingFor(options)), webDriverRoute(driver)];
  if (options.route === plain.name) return plain;
  return fast.capture().then(
    () => fast,
    () => plain,
  );
}

async function attachAsOrdinary(socket: Session['socket'], targetId: string): Promise<Session> {
  const [session, version] = await Promise.all([attach(socket, targetId), socket.send('Browser.getVersion')]);
  // Not awaited, because a page under begin-frame control may answer only once it is drawn.
  ignoreFailure(session.send('Emulation.setUserAgentOverride', identityOf(version)));
  return session;
}
