import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import type { WebDriver } from 'selenium-webdriver';
import type { Job } from '../../system/job.js';
import { socketUrlOn, type GridBrowser } from '../grid.js';
import { launch } from '../launch.js';
import type { Programs } from '../programs/index.js';
import { ProtocolSocket } from '../protocol-socket.js';
import { createSession } from '../webdriver.js';
import { workFolder } from '../work-folder.js';
import type { CdpSocket } from '../cdp/session.js';

const NO_HELP_WITH_TYPING = {
  'browser.enable_spellchecking': false,
  'spellcheck.dictionaries': [],
  'spellcheck.dictionary': '',
  'autofill.profile_enabled': false,
  'autofill.credit_card_enabled': false,
  credentials_enable_service: false,
};

export interface Connection {
  driver: WebDriver;
  socket: CdpSocket;
}

/** Starts Chrome with these flags, here or on a Grid, and opens its CDP socket. */
export function connect(
  source: Programs | GridBrowser,
  flags: string[],
  job: Job,
  env?: NodeJS.ProcessEnv,
): Promise<Connection> {
  return 'grid' in source ? onGrid(source, flags, job) : here(source, flags, job, env);
}

async function here(
  programs: Programs,
  flags: string[],
  job: Job,
  moreEnv?: NodeJS.ProcessEnv,
): Promise<Connection> {
  const { folder, env } = workFolder(programs, job);
  // A snap needs its profile in the work folder. For any other Chrome, chromedriver makes the profile in TMPDIR.
  const args = programs.snap ? [`--user-data-dir=${join(folder, 'profile')}`, ...flags] : flags;
  // A snap's chromedriver cannot start a program outside it, and finds its own Chrome.
  const capabilities = capabilitiesFor(
    args,
    true,
    programs.isDriverInSnap ? undefined : programs.browserPath,
  );
  const driver = await launch(
    {
      name: 'chromedriver',
      path: programs.driverPath!,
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
  const capabilities = { browserName: 'chrome', ...capabilitiesFor(flags, isHere) };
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

function capabilitiesFor(flags: string[], isHere: boolean, binary?: string): object {
  // Chrome refuses to run as root with its sandbox.
  const args = isHere && process.getuid?.() === 0 ? [...flags, '--no-sandbox'] : flags;
  const isOnDisplay = flags.includes('--kiosk');
  return {
    unhandledPromptBehavior: 'ignore',
    'goog:chromeOptions': {
      ...(binary && { binary }),
      args,
      // With enable-automation, Chrome shows a notice above the page, which the display would capture.
      excludeSwitches: [
        'disable-popup-blocking',
        'enable-logging',
        ...(isOnDisplay ? ['enable-automation'] : []),
      ],
      ...(isOnDisplay && { prefs: NO_HELP_WITH_TYPING }),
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
