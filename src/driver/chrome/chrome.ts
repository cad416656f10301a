import { get, type IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import type { WebDriver } from 'selenium-webdriver';
import type { Job } from '../../system/job.js';
import { temporaryFolder } from '../../system/temporary.js';
import { createSession, launch } from '../launch.js';
import type { Programs } from '../programs/index.js';
import { ProtocolError, ProtocolSocket } from '../protocol-socket.js';
import type { BrowserOptions, Tab } from '../types.js';
import { BeginFrameRoute } from './begin-frame.js';
import { chromeFlags } from './flags.js';
import { cdpRoute, webDriverRoute, type ChromeRoute } from './screenshots.js';
import { Session } from './session.js';
import { prepareTab } from './tab.js';

/** Starts Chrome through chromedriver, with the fastest capture route that works in it. */
export async function startChrome(programs: Programs, options: BrowserOptions, job: Job): Promise<Tab> {
  const mayBeginFrame = programs.isHeadlessShell && process.platform !== 'darwin';
  if (mayBeginFrame && (options.route ?? 'beginFrame') === 'beginFrame') {
    const attempt = job.part();
    try {
      return await startWithBeginFrame(programs, options, attempt);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      // Its flags make ordinary screenshots hang, so the browser must start again.
      job.log(error.message);
      await attempt.end();
    }
  }
  const { driver, socket } = await connect(programs, options, false, job);
  const session = await Session.attach(socket, await job.guard(driver.getWindowHandle()));
  return prepareTab(session, await screenshotRoute(driver, session, options), options, job);
}

async function startWithBeginFrame(programs: Programs, options: BrowserOptions, job: Job): Promise<Tab> {
  const { socket } = await connect(programs, options, true, job);
  const target = { url: 'about:blank', ...options.viewport, enableBeginFrameControl: true };
  const { targetId } = await socket.send<{ targetId: string }>('Target.createTarget', target);
  const session = await Session.attach(socket, targetId);
  const route = new BeginFrameRoute(session);
  await route.start();
  return prepareTab(session, route, options, job);
}

async function screenshotRoute(
  driver: WebDriver,
  session: Session,
  { route }: BrowserOptions,
): Promise<ChromeRoute> {
  const [fast, plain] = [cdpRoute(session), webDriverRoute(driver)];
  if (route === plain.name) return plain;
  return fast.capture().then(
    () => fast,
    () => plain,
  );
}

async function connect(
  programs: Programs,
  options: BrowserOptions,
  usesBeginFrame: boolean,
  job: Job,
): Promise<{ driver: WebDriver; socket: ProtocolSocket }> {
  const folder = temporaryFolder(job.stack);
  const port = launch(
    {
      name: 'chromedriver',
      path: programs.driverPath!,
      args: ['--port=0'],
      folder,
      ready: /successfully on port (\d+)\./,
    },
    job,
  );
  const chromeOptions = {
    binary: programs.browserPath,
    args: chromeFlags(options, usesBeginFrame),
    excludeSwitches: ['disable-popup-blocking', 'enable-logging'],
  };
  const capabilities = { unhandledPromptBehavior: 'ignore', 'goog:chromeOptions': chromeOptions };
  const driver = await createSession(
    port.then((number) => `http://127.0.0.1:${number}`),
    'Chrome',
    capabilities,
    job,
  );

  const { debuggerAddress } = (await driver.getCapabilities()).get('goog:chromeOptions') as {
    debuggerAddress: string;
  };
  const socket = await ProtocolSocket.connect(await browserSocketUrl(debuggerAddress, job), 'Chrome', job);
  return { driver, socket };
}

function browserSocketUrl(address: string, job: Job): Promise<string> {
  const asked = new Promise<IncomingMessage>((resolve, reject) =>
    get(`http://${address}/json/version`, { agent: false }, resolve).on('error', reject),
  );
  return job.guard(
    asked.then(json).then((version) => (version as { webSocketDebuggerUrl: string }).webSocketDebuggerUrl),
  );
}
