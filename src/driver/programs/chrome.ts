import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { identify, isHeadlessShell, majorOf, thoseThatRun } from './identify.js';
import type { Machine } from './machine.js';
import { chromedrivers, chromes, headlessShells } from './places.js';
import { snapOf } from './snap.js';
import type { Program, Programs, Wanted } from './types.js';

/** The best Chrome, with a chromedriver of its major version if one is at hand. Undefined if there is no Chrome. */
export async function findChrome(wanted: Wanted, machine: Machine, job: Job): Promise<Programs | undefined> {
  if (wanted.headed && wanted.browser && isHeadlessShell(wanted.browser.path)) {
    throw new UsageError(
      `${wanted.browser.path} is the headless shell, which has no window; leave out --headed or give a full Chrome.`,
    );
  }
  const given = wanted.driver === 'none' ? undefined : wanted.driver;
  const drivers = given ? Promise.resolve([given]) : installedDrivers(machine, job);
  // Without a browser nothing awaits the drivers, and an interruption would be an unhandled rejection.
  drivers.catch(() => {});

  const installed = [...headlessShells(machine), ...chromes(machine)].filter(
    (path) => !(wanted.headed && isHeadlessShell(path)),
  );
  let best: Program | undefined;
  for await (const browser of wanted.browser ? [wanted.browser] : thoseThatRun(installed, machine, job)) {
    const driver = (await drivers).find((each) => suits(each, browser));
    if (!given) return pair(browser, driver);
    if (driver) return { ...pair(browser, driver), isDriverGiven: true };
    best ??= browser;
  }
  if (!best || !given) return undefined;
  throw new UsageError(
    `chromedriver ${given.version} (${given.path}) cannot drive Chrome ${best.version} (${best.path}). Give chromedriver ${majorOf(best)}, or leave out --driver-path.`,
  );
}

async function installedDrivers(machine: Machine, job: Job): Promise<Program[]> {
  const drivers = await Promise.all(chromedrivers(machine).map((path) => identify(path, machine, job)));
  return drivers.filter(({ version }) => version !== undefined);
}

function suits(driver: Program, browser: Program): boolean {
  if (snapOf(driver.path) && !snapOf(browser.path)) return false;
  return !driver.version || !browser.version || majorOf(driver) === majorOf(browser);
}

function pair({ path, version }: Program, driver: Program | undefined): Programs {
  return {
    browser: 'chrome',
    browserPath: path,
    version,
    isHeadlessShell: isHeadlessShell(path),
    driverPath: driver?.path,
    ...(snapOf(path) && { snap: snapOf(path), isDriverInSnap: driver && snapOf(driver.path) !== undefined }),
  };
}
