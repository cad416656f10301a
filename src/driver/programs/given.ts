import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { BROWSER_TITLES, type BrowserName } from '../../options/browsers.js';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { inFolders, isRunnable, pathFolders } from './files.js';
import { identify } from './identify.js';
import type { Machine } from './machine.js';
import type { BrowserRequest, Program, Wanted } from './types.js';

/** Checks the paths that the user gave, and works out which browser they stand for. */
export async function readRequest(
  request: BrowserRequest,
  machine: Machine,
  job: Job,
): Promise<Wanted & { family: BrowserName | undefined }> {
  const { browserPath, driverPath, headed } = request;
  const given = async (flag: string, typed: string | undefined): Promise<Program | undefined> =>
    typed === undefined ? undefined : identify(locate(flag, typed, machine), machine, job);
  const [browser, driver] = await Promise.all([
    given('--browser-path', browserPath),
    driverPath === 'none' ? ('none' as const) : given('--driver-path', driverPath),
  ]);
  if (browser?.isDriver) {
    throw new UsageError(`--browser-path ${browserPath} is a driver, not a browser; use --driver-path.`);
  }
  if (driver !== 'none' && driver?.family && !driver.isDriver) {
    throw new UsageError(`--driver-path ${driverPath} is a browser, not a driver; use --browser-path.`);
  }
  const family = agreedFamily([
    [`--browser ${request.browser}`, request.browser],
    [`--browser-path ${browserPath}`, browser?.family],
    [`--driver-path ${driverPath}`, driver === 'none' ? 'firefox' : driver?.family],
  ]);
  return { family: family ?? ((browser ?? driver) && 'chrome'), browser, driver, headed };
}

function agreedFamily(claims: Array<[flag: string, BrowserName | undefined]>): BrowserName | undefined {
  const [first, ...others] = claims.flatMap(([flag, family]) => (family ? [{ flag, family }] : []));
  const other = others.find(({ family }) => family !== first?.family);
  if (!first || !other) return first?.family;
  throw new UsageError(
    `${first.flag} means ${BROWSER_TITLES[first.family]}, but ${other.flag} means ${BROWSER_TITLES[other.family]}; leave one of them out.`,
  );
}

/** Finds the program that the user means by a file, a macOS application, or the name of a command. */
function locate(flag: string, typed: string, machine: Machine): string {
  const path = resolve(typed);
  const inApplication = [basename(path, '.app'), 'firefox'].map((name) => join(path, 'Contents/MacOS', name));
  const commandName = typed.replace(/\.exe$/i, '');
  const commands = basename(typed) === typed ? inFolders(pathFolders(machine), [commandName], machine) : [];
  const found = [path, ...inApplication, ...commands].find(isRunnable);
  if (found) return found;
  const cause = existsSync(path) ? 'is not a program that can be run' : 'does not exist';
  throw new UsageError(
    `${flag} ${typed} ${cause}; correct it, or leave it out to have the program looked for.`,
  );
}
