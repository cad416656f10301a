import { BROWSER_TITLES, type BrowserName } from '../../options/browsers.js';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { findChrome } from './chrome.js';
import { downloadBrowser } from './downloads.js';
import { findFirefox } from './firefox.js';
import { readRequest } from './given.js';
import { BrokenProgramError, identify, isHeadlessShell } from './identify.js';
import { thisMachine, type Machine } from './machine.js';
import { chromes, xvfbs } from './places.js';
import { snapOf } from './snap.js';
import type { BrowserRequest, Programs, Wanted } from './types.js';
import { findWebKit } from './webkit.js';

export type { BrowserRequest, Programs };

const FINDERS = { chrome: findChrome, firefox: findFirefox, webkit: findWebKit };

/** Finds a browser and its driver: first those that the user gave, then installed ones, and last by download. */
export async function findBrowser(
  request: BrowserRequest,
  job: Job,
  machine: Machine = thisMachine(),
): Promise<Programs> {
  const { family, ...wanted } = await readRequest(request, machine, job);
  const installed = await Promise.resolve(
    (family ? FINDERS[family] : findEither)(wanted, machine, job),
  ).catch(ifBroken);
  const programs =
    installed && !(installed instanceof Error)
      ? installed
      : await download(family ?? 'chrome', wanted, machine, job);
  if (!programs) throw installed instanceof Error ? installed : notFound(family, wanted);
  job.log(`Using ${programs.browserPath}`);
  // A snap cannot read the display's cookie.
  const [xvfbPath] = programs.snap ? [] : xvfbs(machine);
  const [fullChromePath] =
    programs.isHeadlessShell && !wanted.browser
      ? chromes(machine).filter((path) => !isHeadlessShell(path) && !snapOf(path))
      : [];
  return { ...programs, ...(xvfbPath && { xvfbPath, fullChromePath }) };
}

async function findEither(wanted: Wanted, machine: Machine, job: Job): Promise<Programs | undefined> {
  const chrome = await findChrome(wanted, machine, job).catch(ifBroken);
  if (!(chrome instanceof Error)) return chrome ?? findFirefox(wanted, machine, job);
  const firefox = await findFirefox(wanted, machine, job);
  if (!firefox) throw chrome;
  job.warn('other-browser', `Recording in Firefox, because ${chrome.message}`);
  return firefox;
}

function ifBroken(error: unknown): BrokenProgramError {
  if (error instanceof BrokenProgramError) return error;
  throw error;
}

async function download(
  family: BrowserName,
  wanted: Wanted,
  machine: Machine,
  job: Job,
): Promise<Programs | undefined> {
  const path = family === 'webkit' ? undefined : await downloadBrowser(family, machine, job);
  if (path === undefined) return undefined;
  return FINDERS[family]({ ...wanted, browser: await identify(path, machine, job) }, machine, job);
}

function notFound(family: BrowserName | undefined, { headed }: Wanted): UsageError {
  const chrome = headed ? 'Chrome with a window' : 'Chrome';
  const missing = family ? { ...BROWSER_TITLES, chrome }[family] : `${chrome} or Firefox`;
  return new UsageError(
    `Found no ${missing}. Run "pagereel doctor --install${family === 'webkit' ? ' --browser webkit' : ''}", or give the browser with --browser-path.`,
  );
}
