import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Job } from '../../system/job.js';
import { temporaryFolder } from '../../system/temporary.js';
import { createSession, launch } from '../launch.js';
import type { Programs } from '../programs/index.js';
import { ProtocolSocket } from '../protocol-socket.js';
import type { BrowserOptions, Tab } from '../types.js';
import { firefoxPreferences } from './preferences.js';
import { prepareTab } from './tab.js';

const CAPABILITIES = { acceptInsecureCerts: true, unhandledPromptBehavior: { default: 'accept' } };

/** Room for the window's own border. */
const WINDOW_MARGIN = 16;

interface Start {
  programs: Programs;
  args: string[];
  folder: string;
  env: NodeJS.ProcessEnv;
}

/** Starts Firefox through geckodriver, or through its own WebDriver BiDi socket when there is none. */
export async function startFirefox(programs: Programs, options: BrowserOptions, job: Job): Promise<Tab> {
  const folder = temporaryFolder(job.stack);
  const profile = join(folder, 'profile');
  const preferences = {
    ...firefoxPreferences(options),
    'browser.download.folderList': 2,
    'browser.download.dir': folder,
  };
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  await mkdir(profile);
  await writeFile(join(profile, 'user.js'), lines.join(''));

  const [width, height] = [options.viewport.width + WINDOW_MARGIN, options.viewport.height + WINDOW_MARGIN];
  const env = {
    MOZ_CRASHREPORTER_DISABLE: '1',
    MOZ_HEADLESS_WIDTH: String(Math.ceil(width * options.scale)),
    MOZ_HEADLESS_HEIGHT: String(Math.ceil(height * options.scale)),
    // Release builds otherwise ignore the preference that keeps them from calling the settings service.
    MOZ_REMOTE_SETTINGS_DEVTOOLS: '1',
    MOZ_REMOTE_ALLOW_SYSTEM_ACCESS: '1',
    ...(options.timezone && { TZ: options.timezone }),
  };
  const args = [
    '--profile',
    profile,
    '--no-remote',
    '--width',
    String(width),
    '--height',
    String(height),
    ...(options.headed ? [] : ['--headless']),
  ];
  const socket = await (programs.driverPath ? throughGeckodriver : directly)(
    { programs, args, folder, env },
    job,
  );
  return prepareTab(socket, options, folder, job);
}

async function throughGeckodriver({ programs, args, folder, env }: Start, job: Job): Promise<ProtocolSocket> {
  const driverArgs = ['--port', '0', '--websocket-port', '0'];
  const address = launch(
    {
      name: 'geckodriver',
      path: programs.driverPath!,
      args: driverArgs,
      folder,
      env,
      ready: /Listening on (\S+)\s/,
    },
    job,
  );
  const capabilities = {
    ...CAPABILITIES,
    webSocketUrl: true,
    'moz:firefoxOptions': { binary: programs.browserPath, args },
  };
  const driver = await createSession(
    address.then((host) => `http://${host}`),
    'Firefox',
    capabilities,
    job,
  );
  return ProtocolSocket.connect(
    (await driver.getCapabilities()).get('webSocketUrl') as string,
    'Firefox',
    job,
  );
}

async function directly({ programs, args, folder, env }: Start, job: Job): Promise<ProtocolSocket> {
  const browserArgs = [...args, '--remote-debugging-port', '0'];
  const url = await launch(
    {
      name: 'Firefox',
      path: programs.browserPath,
      args: browserArgs,
      folder,
      env,
      ready: /listening on (ws:\S+)\s/,
    },
    job,
  );
  const socket = await ProtocolSocket.connect(`${url}/session`, 'Firefox', job);
  await socket.send('session.new', { capabilities: { alwaysMatch: CAPABILITIES } });
  return socket;
}
