import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import type { BrowserName } from '../options/browsers.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { startChrome } from './chrome/chrome.js';
import { startFirefox } from './firefox/firefox.js';
import type { GridBrowser } from './grid.js';
import type { Programs } from './programs/index.js';
import type { BrowserOptions, Tab } from './types.js';
import { startWebKit } from './webkit/webkit.js';

export { findOnGrid, type GridBrowser } from './grid.js';
export { blankPam, openImage, pamPixels, rawImage } from './images.js';
export { NAMED_KEYS } from './keys.js';
export { findBrowser, type Programs } from './programs/index.js';
export type { Outcome, PageRequest } from './request-watch.js';
export { QUIRKS } from './quirks.js';
export { forcedRoute } from './routes.js';
export { BrowserLostError, DocumentGoneError, ScriptError } from './types.js';
export type { BrowserOptions, Cookie, Image, InputAction, Point, Tab } from './types.js';

const STARTERS = { chrome: startChrome, firefox: startFirefox, webkit: startWebKit } satisfies Record<
  BrowserName,
  unknown
>;
const LONGEST_START_MS = 120_000;
const LONGEST_PROBE_MS = 60_000;

/** The browsers of one command or one call of the API. They stop when `job` ends. */
export class Browsers {
  constructor(readonly job: Job) {}

  /** A blank tab in a fresh context, which closes when `job` ends. */
  openTab(programs: Programs | GridBrowser, options: BrowserOptions, job: Job): Promise<Tab> {
    return startBrowser(programs, options, job);
  }
}

/** Starts a browser with one blank tab. It stops when the job ends. */
export async function startBrowser(
  programs: Programs | GridBrowser,
  options: BrowserOptions,
  job: Job,
): Promise<Tab> {
  const tab = await withDeadline(
    job.guard(STARTERS[programs.browser](programs, options, job)),
    LONGEST_START_MS,
    () => {
      throw new RecordingError(
        'grid' in programs
          ? `The Grid gave no ${programs.browser} in two minutes. Check that it has a free slot.`
          : `${programs.browserPath} did not start in two minutes. "pagereel doctor" checks the installation.`,
      );
    },
  );
  job.log(`Capturing by ${tab.name}`);
  return tab;
}

/** Starts the browser to see which capture route works in it. */
export async function probeCaptureRoute(programs: Programs, job: Job): Promise<string> {
  const probe = job.part();
  // A proxy that hangs up, so that the browser reaches nothing.
  const deadEnd = createServer((socket) => socket.destroy());
  probe.stack.defer(() => deadEnd.close());
  await once(deadEnd.listen(0, '127.0.0.1'), 'listening');
  const options: BrowserOptions = {
    viewport: { width: 320, height: 200 },
    scale: 1,
    background: undefined,
    colorScheme: 'light',
    timezone: undefined,
    headed: false,
    visitor: {},
    extraArgs: [],
    noSandbox: false,
    proxy: {
      host: '127.0.0.1',
      port: (deadEnd.address() as AddressInfo).port,
      username: 'none',
      password: 'none',
    },
    preload: '',
  };
  try {
    const tab = await startBrowser(programs, options, probe);
    // As a recording does. Now and then, Chrome never draws the blank document that a window starts with.
    const drawn = tab.navigate('data:text/html,').then(() => tab.capture());
    await withDeadline(drawn, LONGEST_PROBE_MS, () => {
      throw new RecordingError(`${programs.browserPath} started, but gave no picture in a minute.`);
    });
    return tab.name;
  } finally {
    await probe.end();
  }
}
