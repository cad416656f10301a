import { mkdir, writeFile } from 'node:fs/promises';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import type { WebDriver } from 'selenium-webdriver';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { pipeChannel } from '../channels.js';
import { socketUrlOn, type GridBrowser } from '../grid.js';
import { launch } from '../launch.js';
import type { Programs } from '../programs/index.js';
import { failWhenClosed, ProtocolSocket } from '../protocol-socket.js';
import { createSession } from '../webdriver.js';
import { workFolder } from '../work-folder.js';
import type { CdpSocket } from '../cdp/session.js';

/** Whatever Chrome would offer a person covers the page, or sends what is typed to a server. */
const NO_OFFERS = {
  alternate_error_pages: { enabled: false },
  autofill: { profile_enabled: false, credit_card_enabled: false },
  browser: { enable_spellchecking: false },
  credentials_enable_service: false,
  safebrowsing: { enabled: false },
  search: { suggest_enabled: false },
  spellcheck: { dictionaries: [], dictionary: '' },
  translate: { enabled: false },
};

export interface Connection {
  driver: WebDriver;
  socket: CdpSocket;
}

/**
 * Starts Chrome with these flags, here or on a Grid, and connects to it by CDP. chromedriver takes part only if the
 * user gave one, because every user of the machine can reach its port and the one that it opens in Chrome.
 */
export async function connect(
  source: Programs | GridBrowser,
  flags: string[],
  job: Job,
  env?: NodeJS.ProcessEnv,
): Promise<CdpSocket> {
  if ('grid' in source || source.isDriverGiven)
    return (await connectWithDriver(source, flags, job, env)).socket;
  return overPipes(source, flags, job, env);
}

/** As `connect`, with a WebDriver session too. */
export function connectWithDriver(
  source: Programs | GridBrowser,
  flags: string[],
  job: Job,
  env?: NodeJS.ProcessEnv,
): Promise<Connection> {
  return 'grid' in source ? onGrid(source, flags, job) : throughChromedriver(source, flags, job, env);
}

async function overPipes(
  programs: Programs,
  flags: string[],
  job: Job,
  moreEnv?: NodeJS.ProcessEnv,
): Promise<CdpSocket> {
  const { folder, env } = workFolder(programs, !flags.includes('--headless'), job);
  const profile = join(folder, 'profile');
  await mkdir(join(profile, 'Default'), { recursive: true });
  await writeFile(join(profile, 'Default/Preferences'), JSON.stringify(NO_OFFERS));
  job.signal.throwIfAborted();
  const args = [`--user-data-dir=${profile}`, ...withRootFlag(flags), '--remote-debugging-pipe', 'data:,'];
  return launch(
    {
      name: 'Chrome',
      path: programs.browserPath,
      args,
      env: { ...env, ...moreEnv },
      ready: /^/,
      morePipes: 2,
    },
    job,
    async (started, { morePipes: [toChrome, fromChrome] }) => {
      const channel = pipeChannel(toChrome!, fromChrome!);
      await started;
      const socket: CdpSocket = await ProtocolSocket.over(channel, job);
      await socket.send('Browser.getVersion');
      // Not before now, because `launch` knows better why a Chrome did not start.
      failWhenClosed(channel, 'Chrome', job);
      return socket;
    },
  );
}

async function throughChromedriver(
  programs: Programs,
  flags: string[],
  job: Job,
  moreEnv?: NodeJS.ProcessEnv,
): Promise<Connection> {
  const { driverPath: path, browserPath } = programs;
  if (!path)
    throw new UsageError(
      `Found no chromedriver of the version of ${browserPath}. Run "pagereel doctor --install", or give one with --driver-path.`,
    );
  const { folder, env } = workFolder(programs, !flags.includes('--headless'), job);
  // A snap needs its profile in the work folder. For any other Chrome, chromedriver makes the profile in TMPDIR.
  const args = programs.snap ? [`--user-data-dir=${join(folder, 'profile')}`, ...flags] : flags;
  // A snap's chromedriver cannot start a program outside it, and finds its own Chrome.
  const capabilities = capabilitiesFor(withRootFlag(args), programs.isDriverInSnap ? undefined : browserPath);
  const driver = await launch(
    {
      name: 'chromedriver',
      path,
      args: ['--port=0', '--enable-chrome-logs'],
      env: { ...env, ...moreEnv },
      ready: /successfully on port (\d+)\./,
    },
    job,
    (port) =>
      createSession(
        { server: port.then((number) => `http://127.0.0.1:${number}`), name: 'Chrome', capabilities },
        job,
      ),
  );
  const { debuggerAddress } = (await driver.getCapabilities()).get('goog:chromeOptions') as {
    debuggerAddress: string;
  };
  return {
    driver,
    socket: await ProtocolSocket.connect(await browserSocketUrl(debuggerAddress, job), 'Chrome', job),
  };
}

async function onGrid(source: GridBrowser, flags: string[], job: Job): Promise<Connection> {
  const isHere = /^(127\.|::1$)/.test(source.localAddress);
  const capabilities = { browserName: 'chrome', ...capabilitiesFor(isHere ? withRootFlag(flags) : flags) };
  const driver = await createSession(
    { server: Promise.resolve(source.grid), name: 'Chrome', capabilities, isRemote: true },
    job,
  );
  const url = socketUrlOn(source, (await driver.getCapabilities()).get('se:cdp'));
  const socket: CdpSocket = await ProtocolSocket.connect(url, 'Chrome', job);
  // Ending the session stops only the launcher of Debian's headless shell, and the browser would go on running
  // on the node.
  job.stack.defer(() => socket.sendLast('Browser.close'));
  return { driver, socket };
}

/** Chrome refuses to run as root with its sandbox. */
function withRootFlag(flags: string[]): string[] {
  return process.getuid?.() === 0 ? [...flags, '--no-sandbox'] : flags;
}

function capabilitiesFor(args: string[], binary?: string): object {
  return {
    unhandledPromptBehavior: 'ignore',
    'goog:chromeOptions': {
      ...(binary && { binary }),
      args,
      // `chromeFlags` decides on these, so that Chrome is the same with and without chromedriver.
      excludeSwitches: ['disable-popup-blocking', 'enable-logging', 'enable-automation'],
      prefs: NO_OFFERS,
    },
  };
}

function browserSocketUrl(address: string, job: Job): Promise<string> {
  const asked = new Promise<IncomingMessage>((resolve, reject) =>
    get(`http://${address}/json/version`, { agent: false }, resolve).on('error', reject),
  );
  return job.guard(
    asked.then(json).then((version) => (version as { webSocketDebuggerUrl: string }).webSocketDebuggerUrl),
  );
}
