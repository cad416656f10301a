import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { downloadChromedriver } from './downloads.js';
import { identify, isHeadlessShell, majorOf } from './identify.js';
import type { Machine } from './machine.js';
import { chromedrivers, chromes, headlessShells } from './places.js';
import { snapOf } from './snap.js';
import type { Program, Programs, Wanted } from './types.js';

/** There is a Chrome, but no chromedriver of any version. */
export class NoChromedriverError extends UsageError {}

/** The best Chrome that has a chromedriver of its own major version. Undefined if there is no Chrome. */
export async function findChrome(wanted: Wanted, machine: Machine, job: Job): Promise<Programs | undefined> {
  if (wanted.headed && wanted.browser && isHeadlessShell(wanted.browser.path)) {
    throw new UsageError(
      `${wanted.browser.path} is the headless shell, which has no window; leave out --headed or give a full Chrome.`,
    );
  }
  const givenDriver = wanted.driver === 'none' ? undefined : wanted.driver;
  const drivers = givenDriver ? Promise.resolve([givenDriver]) : installedDrivers(machine, job);
  // Without a browser nothing awaits the drivers, and an interruption would be an unhandled rejection.
  drivers.catch(() => {});

  let best: Program | undefined;
  for await (const browser of wanted.browser ? [wanted.browser] : installedBrowsers(wanted, machine, job)) {
    const driver = (await drivers).find((each) => suits(each, browser));
    if (driver) return pair(browser, driver);
    best ??= browser;
  }
  if (!best) return undefined;

  const downloaded = givenDriver ? undefined : await downloadChromedriver(best.path, machine, job);
  const driver = downloaded === undefined ? undefined : await identify(downloaded, machine, job);
  if (driver && !driver.failure && suits(driver, best)) return pair(best, driver);
  throw unpaired(best, (await drivers)[0]);
}

/** Identifies one browser at a time, because the first nearly always suits. */
async function* installedBrowsers({ headed }: Wanted, machine: Machine, job: Job): AsyncGenerator<Program> {
  for (const path of [...(headed ? [] : headlessShells(machine)), ...chromes(machine)]) {
    if (headed && isHeadlessShell(path)) continue;
    const browser = await identify(path, machine, job);
    if (!browser.failure) yield browser;
  }
}

async function installedDrivers(machine: Machine, job: Job): Promise<Program[]> {
  const drivers = await Promise.all(chromedrivers(machine).map((path) => identify(path, machine, job)));
  return drivers.filter(({ version }) => version !== undefined);
}

function suits(driver: Program, browser: Program): boolean {
  if (snapOf(driver.path) && !snapOf(browser.path)) return false;
  return !driver.version || !browser.version || majorOf(driver) === majorOf(browser);
}

function pair({ path, version }: Program, driver: Program): Programs {
  return {
    browser: 'chrome',
    browserPath: path,
    version,
    isHeadlessShell: isHeadlessShell(path),
    driverPath: driver.path,
    ...(snapOf(path) && { snap: snapOf(path), isDriverInSnap: snapOf(driver.path) !== undefined }),
  };
}

function unpaired(browser: Program, driver: Program | undefined): UsageError {
  const chrome = ['Chrome', browser.version, `(${browser.path})`].filter(Boolean).join(' ');
  const needed = ['chromedriver', majorOf(browser)].filter(Boolean).join(' ');
  const fix = `Run "pagereel doctor --install", or give ${needed} with --driver-path.`;
  return driver
    ? new UsageError(`chromedriver ${driver.version} (${driver.path}) cannot drive ${chrome}. ${fix}`)
    : new NoChromedriverError(`${chrome} has no chromedriver. ${fix}`);
}
