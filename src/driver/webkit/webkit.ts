import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebDriver } from 'selenium-webdriver';
import { RecordingError, UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { startDisplay } from '../display/xvfb.js';
import { COMMON_FONTS } from '../fonts.js';
import type { GridBrowser } from '../grid.js';
import { launch } from '../launch.js';
import type { Programs } from '../programs/index.js';
import type { Browser, BrowserOptions, Launcher } from '../types.js';
import { createSession } from '../webdriver.js';
import { workFolder } from '../work-folder.js';
import { socksInFrontOf } from './socks.js';
import { tabOf } from './tab.js';

/** Room on the display for the window's toolbar and border, in CSS pixels. */
const MARGIN = 100;
const MOST_RESIZES = 100;
/** A GTK style sheet that collapses the toolbar, which would keep the window at least 447 pixels wide. */
const NO_TOOL_BAR =
  '* { min-width: 0; min-height: 0; padding: 0; margin: 0; border: none } button, entry, label, image { margin: -500px }';

/** WebKit has no contexts, so each browser serves one recording. */
export function webKitLaunchers(source: Programs | GridBrowser, options: BrowserOptions): Launcher[] {
  if ('grid' in source) throw new UsageError('WebKit cannot be recorded on a Grid. Leave out --grid.');
  refuseWhatItLacks(options);
  if (!options.headed && !source.xvfbPath)
    throw new UsageError('WebKit needs Xvfb. Run "pagereel doctor --install --browser webkit".');
  return [{ start: (job) => startWebKit(source, options, job) }];
}

/** Starts WebKitGTK through its WebDriver, on a virtual display. */
async function startWebKit(source: Programs, options: BrowserOptions, job: Job): Promise<Browser> {
  const { viewport, scale, headed, timezone, visitor } = options;
  const screen = { width: (viewport.width + MARGIN) * scale, height: (viewport.height + MARGIN) * scale };
  const { folder, env: folderEnv } = workFolder(source, headed, job);
  writeSettings(folder, options);
  const [display, socks, port] = await Promise.all([
    headed ? undefined : startDisplay(source.xvfbPath!, screen, true, job),
    socksInFrontOf(options.proxy, job),
    freePort(),
  ]);
  const env = {
    ...folderEnv,
    ...display?.env,
    GDK_SCALE: String(scale),
    WEBKIT_SKIA_ENABLE_CPU_RENDERING: '1',
    NO_AT_BRIDGE: '1',
    GSETTINGS_BACKEND: 'memory',
    ...(timezone && { TZ: timezone }),
    ...(visitor.locale && { LANGUAGE: visitor.locale.replace('-', '_') }),
  };
  const capabilities = {
    browserName: 'MiniBrowser',
    unhandledPromptBehavior: 'accept',
    timeouts: { script: 2 ** 31 - 1 },
    'webkitgtk:browserOptions': { binary: source.browserPath, args: argumentsFor(options, socks) },
  };
  const driver = await launch(
    // The driver prints nothing when it is ready, so its port is polled.
    { name: 'WebKitWebDriver', path: source.driverPath!, args: [`--port=${port}`], env, ready: /^/ },
    job,
    (started) =>
      createSession(
        { server: started.then(() => untilListening(port, job)), name: 'WebKit', capabilities },
        job,
      ),
  );
  // WebKit tells its version only on a display, so `findWebKit` could not ask for it.
  const browserVersion = (await driver.getCapabilities()).getBrowserVersion();
  await fitWindow(driver, options);
  return { openContext: (_, tabJob) => Promise.resolve({ tab: tabOf(driver, browserVersion, tabJob) }) };
}

function refuseWhatItLacks({ background, scale, visitor }: BrowserOptions): void {
  const lacking = [
    (background?.alpha ?? 1) < 1 && '--alpha',
    !Number.isInteger(scale) && `a scale of ${scale}, which is not whole`,
    (visitor.isPhone ?? false) || visitor.touch ? '--device or --touch' : false,
  ].filter(Boolean);
  if (lacking.length > 0)
    throw new UsageError(`WebKit cannot record with ${lacking.join(', or ')}. Use --browser chrome.`);
}

function argumentsFor(
  { colorScheme, background, visitor, hasCommonFonts, extraArgs }: BrowserOptions,
  socks: string,
): string[] {
  const { standard, serif, sansSerif, fixed } = COMMON_FONTS;
  const fonts = { default: standard, serif, 'sans-serif': sansSerif, monospace: fixed };
  return [
    ...['--automation', '--autoplay-policy=allow', `--proxy=${socks}`],
    ...['--enable-smooth-scrolling=false', '--enable-page-cache=false'],
    ...(colorScheme === 'dark' ? ['--dark-mode'] : []),
    ...(background ? [`--bg-color=rgb(${background.red},${background.green},${background.blue})`] : []),
    ...(visitor.userAgent ? [`--user-agent=${visitor.userAgent}`] : []),
    ...(hasCommonFonts
      ? Object.entries(fonts).map(([generic, name]) => `--${generic}-font-family=${name}`)
      : []),
    ...extraArgs,
  ];
}

/** Writes GTK's settings into the browser's home. */
function writeSettings(folder: string, { visitor }: BrowserOptions): void {
  const settings = {
    'gtk-enable-animations': !visitor.reducedMotion,
    'gtk-cursor-blink': false,
    'gtk-xft-hinting': 0,
    'gtk-xft-hintstyle': 'hintnone',
    'gtk-xft-rgba': 'none',
    'gtk-xft-dpi': 96 * 1024,
  };
  const own = join(folder, 'gtk-3.0');
  mkdirSync(own);
  writeFileSync(join(own, 'gtk.css'), NO_TOOL_BAR);
  writeFileSync(
    join(own, 'settings.ini'),
    ['[Settings]', ...Object.entries(settings).map((pair) => pair.join('='))].join('\n'),
  );
}

/** Resizes the window until the page has the viewport's size. The toolbar's size is not known beforehand. */
async function fitWindow(driver: WebDriver, { viewport }: BrowserOptions): Promise<void> {
  let inner: number[] = [];
  for (let tries = 0; tries < MOST_RESIZES; tries++) {
    const { width, height } = await driver.manage().window().getRect();
    inner = await driver.executeScript<number[]>('return [innerWidth, innerHeight]');
    if (inner[0] === viewport.width && inner[1] === viewport.height) return;
    const wanted = {
      x: 0,
      y: 0,
      width: viewport.width + width - inner[0]!,
      height: viewport.height + height - inner[1]!,
    };
    // The page learns of a new size a little after the window.
    if (tries % 10 === 0) await driver.manage().window().setRect(wanted);
    await sleep(20);
  }
  throw new RecordingError(
    `WebKit's window cannot show ${viewport.width}x${viewport.height}, only ${inner.join('x')}. Try another --size.`,
  );
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function untilListening(port: number, job: Job): Promise<string> {
  for (; ; await job.guard(sleep(10))) {
    const socket = connect(port, '127.0.0.1');
    const isUp = await once(socket, 'connect').then(
      () => true,
      () => false,
    );
    socket.destroy();
    if (isUp) return `http://127.0.0.1:${port}`;
  }
}
