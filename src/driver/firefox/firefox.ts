import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Session } from 'webdriver-bidi-protocol';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { socketUrlOn, type GridBrowser } from '../grid.js';
import { startDisplay } from '../display/xvfb.js';
import { launch, WILL_NOT_START } from '../launch.js';
import { usersFontPlaces } from '../own-home.js';
import type { Programs } from '../programs/index.js';
import { ProtocolSocket } from '../protocol-socket.js';
import type { Browser, BrowserOptions, Launcher } from '../types.js';
import { Child } from '../../system/child.js';
import { withDeadline } from '../../system/waiting.js';
import { createSession } from '../webdriver.js';
import { workFolder } from '../work-folder.js';
import { firefoxBrowser, windowSize } from './context.js';
import { changedIn, fixedPreferences, livePreferences, OFFLINE_PREFERENCES } from './preferences.js';
import type { Preferences } from './privileged/messages.js';
import { copyStarterProfile } from './starter-profile.js';
import type { BidiSocket } from '../bidi/socket.js';

const CAPABILITIES = {
  acceptInsecureCerts: true,
  unhandledPromptBehavior: { default: 'accept' as Session.UserPromptHandlerType },
};

const QUIET = {
  MOZ_CRASHREPORTER_DISABLE: '1',
  // Quit if a tab crashes. Firefox would otherwise show its crash page, or hang.
  MOZ_CRASHREPORTER_SHUTDOWN: '1',
  // Release builds otherwise ignore the preference that keeps them from calling the settings service.
  MOZ_REMOTE_SETTINGS_DEVTOOLS: '1',
};
const BIDI_ADDRESS = /listening on (ws:\S+)\s/;
const LONGEST_FIRST_START_MS = 20_000;

interface CommandLine {
  args: string[];
  env: NodeJS.ProcessEnv;
}

interface Start extends CommandLine {
  programs: Programs;
}

export function firefoxLaunchers(source: Programs | GridBrowser, options: BrowserOptions): Launcher[] {
  // At a fractional scale, the screen has a fractional size, which a running Firefox cannot be given.
  const commandLine = (Number.isInteger(options.scale) ? fixedCommandLine : commandLineFor)(options);
  const key = options.matchesOldBaselines ? undefined : [commandLine, fixedPreferences(options)];
  return [{ key, start: (job) => startFirefox(source, options, job) }];
}

/** Starts Firefox on a Grid, through geckodriver, or through its own WebDriver BiDi socket when there is no geckodriver. */
async function startFirefox(
  source: Programs | GridBrowser,
  options: BrowserOptions,
  job: Job,
): Promise<Browser> {
  if ('grid' in source) return firefoxBrowser(await onGrid(source, options, job), undefined, job);
  const { folder, env: folderEnv } = workFolder(source, options.headed, job);
  const { args, env } = commandLineFor(options);
  const profile = join(folder, 'profile');
  const [, displayEnv] = await Promise.all([
    copyStarterProfile(source, profile, (empty, own) => startOnce(source, empty, own), job),
    displayForWebGl(source, options, job),
  ]);
  await writePreferences(profile, {
    ...preferencesFor(options),
    'browser.download.folderList': 2,
    'browser.download.dir': folder,
    // A tab's sandbox allows only the fonts of the browser's own home. A slash at the end marks a folder.
    'security.sandbox.content.read_path_whitelist': Object.values(usersFontPlaces())
      .flat()
      .flatMap((path) => [path, `${path}/`])
      .join(','),
  });
  const start = {
    programs: source,
    args: ['--profile', profile, ...args],
    // For `enterOwnWindow`. On a Grid, only the node's owner can allow that.
    env: { ...folderEnv, ...displayEnv, ...env, MOZ_REMOTE_ALLOW_SYSTEM_ACCESS: '1' },
  };
  const socket = await (source.driverPath ? throughGeckodriver : directly)(start, job);
  return firefoxBrowser(socket, folder, job);
}

/** A headless Firefox needs a display for WebGL, although it draws nothing there. */
async function displayForWebGl(
  { xvfbPath }: Programs,
  { headed }: BrowserOptions,
  job: Job,
): Promise<NodeJS.ProcessEnv> {
  if (!xvfbPath || headed) return {};
  const display = await startDisplay(xvfbPath, { width: 64, height: 64 }, true, job).catch(
    (error: unknown) => void job.log(messageOf(error)),
  );
  return display?.env ?? {};
}

function fixedCommandLine({ timezone, headed, extraArgs }: BrowserOptions): CommandLine {
  return {
    args: ['--no-remote', ...(headed ? [] : ['--headless']), ...extraArgs],
    env: { ...QUIET, ...(timezone && { TZ: timezone }) },
  };
}

/** Adds the first recording's size, which a later recording can change. */
function commandLineFor(options: BrowserOptions): CommandLine {
  const [{ args, env }, { width, height }] = [fixedCommandLine(options), windowSize(options)];
  return {
    args: ['--width', `${width}`, '--height', `${height}`, ...args],
    env: {
      ...env,
      MOZ_HEADLESS_WIDTH: String(Math.ceil(width * options.scale)),
      MOZ_HEADLESS_HEIGHT: String(Math.ceil(height * options.scale)),
    },
  };
}

function preferencesFor(options: BrowserOptions): Preferences {
  return changedIn({ ...fixedPreferences(options), ...livePreferences(options) });
}

async function writePreferences(profile: string, preferences: Preferences): Promise<void> {
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  await mkdir(profile, { recursive: true });
  await writeFile(join(profile, 'user.js'), lines.join(''));
}

/** Starts Firefox and lets it quit by itself, because only then does it write its caches. */
async function startOnce(programs: Programs, profile: string, job: Job): Promise<void> {
  await writePreferences(profile, OFFLINE_PREFERENCES);
  const args = ['--profile', profile, '--no-remote', '--headless', '--remote-debugging-port', '0'];
  const env = { ...process.env, ...workFolder(programs, false, job).env, ...QUIET };
  const firefox = new Child(job.stack, programs.browserPath, args, { env });
  const run = async (): Promise<void> => {
    const refusal = firefox.waitForOutput(WILL_NOT_START).then(() => undefined);
    const url = (await Promise.race([firefox.waitForOutput(BIDI_ADDRESS), refusal]))?.[1];
    if (!url) throw new Error('it did not start');
    // The socket closes with the browser, which is no fault here.
    const socket: BidiSocket = await ProtocolSocket.connect(`${url}/session`, 'Firefox', job.attempt());
    await socket.send('session.new', { capabilities: {} });
    await socket.sendLast('browser.close');
    if (!(await firefox.ended).succeeded) throw new Error('it did not quit');
  };
  await withDeadline(job.guard(run()), LONGEST_FIRST_START_MS, () => {
    throw new Error('its first start took too long');
  });
}

async function onGrid(source: GridBrowser, options: BrowserOptions, job: Job): Promise<BidiSocket> {
  const firefoxOptions = { ...commandLineFor(options), prefs: preferencesFor(options) };
  const capabilities = {
    ...CAPABILITIES,
    browserName: 'firefox',
    webSocketUrl: true,
    'moz:firefoxOptions': firefoxOptions,
  };
  const driver = await createSession(
    { server: Promise.resolve(source.grid), name: 'Firefox', capabilities, isRemote: true },
    job,
  );
  const url = socketUrlOn(source, (await driver.getCapabilities()).get('webSocketUrl'));
  return ProtocolSocket.connect(url, 'Firefox', job);
}

async function throughGeckodriver({ programs, args, env }: Start, job: Job): Promise<BidiSocket> {
  const [path, ready] = [programs.driverPath!, /Listening on (\S+)\s/];
  const ports = ['--port', '0', '--websocket-port', '0'];
  const capabilities = {
    ...CAPABILITIES,
    webSocketUrl: true,
    'moz:firefoxOptions': { binary: programs.browserPath, args },
  };
  const driver = await launch({ name: 'geckodriver', path, args: ports, env, ready }, job, (host) =>
    createSession({ server: host.then((found) => `http://${found}`), name: 'Firefox', capabilities }, job),
  );
  return ProtocolSocket.connect(
    (await driver.getCapabilities()).get('webSocketUrl') as string,
    'Firefox',
    job,
  );
}

async function directly({ programs, args: own, env }: Start, job: Job): Promise<BidiSocket> {
  const [args, ready] = [[...own, '--remote-debugging-port', '0'], BIDI_ADDRESS];
  const url = await launch(
    { name: 'Firefox', path: programs.browserPath, args, env, ready },
    job,
    (address) => address,
  );
  const socket: BidiSocket = await ProtocolSocket.connect(`${url}/session`, 'Firefox', job);
  await socket.send('session.new', { capabilities: { alwaysMatch: CAPABILITIES } });
  return socket;
}
