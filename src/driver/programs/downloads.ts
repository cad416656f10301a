import { join } from 'node:path';
import type { BrowserName } from '../../options/browsers.js';
import type { Job } from '../../system/job.js';
import { run } from '../../system/run.js';
import { inFolders, isRunnable, packageFolder } from './files.js';
import type { Machine } from './machine.js';
import { geckodriverCache } from './places.js';

const LIMITS_MS = { driver: 30_000, browser: 180_000 };
const MANAGER_FOLDERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'macos', win32: 'windows' };

/** Has Selenium Manager fetch a browser with its driver. Resolves to the browser's path, if that worked. */
export function downloadBrowser(name: BrowserName, machine: Machine, job: Job): Promise<string | undefined> {
  return askSeleniumManager('browser', ['--browser', name, '--force-browser-download'], machine, job);
}

export function downloadChromedriver(
  chrome: string,
  machine: Machine,
  job: Job,
): Promise<string | undefined> {
  const args = ['--browser', 'chrome', '--browser-path', chrome, '--avoid-browser-download'];
  return askSeleniumManager('driver', args, machine, job);
}

/**
 * The npm package's launcher fetches geckodriver on first use. It runs as a child process, so that it can be
 * stopped and prints nothing.
 */
export async function downloadGeckodriver(machine: Machine, job: Job): Promise<boolean> {
  const folder = packageFolder('geckodriver', machine);
  if (!machine.mayDownload || !folder) return false;
  const env = { ...machine.env, GECKODRIVER_CACHE_DIR: geckodriverCache(machine) };
  const options = { env, signal: job.signal, timeoutMs: LIMITS_MS.driver };
  return (await run(process.execPath, [join(folder, 'bin/geckodriver.js'), '--version'], options)).succeeded;
}

/** Runs the program directly, because selenium-webdriver's wrapper blocks the event loop and has no time limit. */
async function askSeleniumManager(
  wanted: 'browser' | 'driver',
  given: string[],
  machine: Machine,
  job: Job,
): Promise<string | undefined> {
  const manager = machine.mayDownload ? seleniumManager(machine) : undefined;
  if (!manager) return undefined;
  const args = [...given, '--skip-driver-in-path', '--avoid-stats', '--output', 'json'];
  job.log(`Asking Selenium Manager: ${args.join(' ')}`);
  const env = { ...machine.env, SE_AVOID_STATS: 'true' };
  const options = { env, signal: job.signal, timeoutMs: LIMITS_MS[wanted] };
  const { succeeded, how, stdout, stderr } = await run(manager, args, options);
  const path = succeeded ? resultOf(stdout)?.[`${wanted}_path`] : undefined;
  if (typeof path === 'string' && isRunnable(path)) return path;
  job.log(`Selenium Manager ${how}: ${stdout.toString()}${stderr}`);
  return undefined;
}

function seleniumManager(machine: Machine): string | undefined {
  if (machine.env.SE_MANAGER_PATH) return machine.env.SE_MANAGER_PATH;
  const selenium = packageFolder('selenium-webdriver', machine);
  const folders = selenium ? [join(selenium, 'bin', MANAGER_FOLDERS[machine.platform] ?? 'linux')] : [];
  return inFolders(folders, ['selenium-manager'], machine)[0];
}

function resultOf(output: Buffer): Record<string, unknown> | undefined {
  try {
    return (JSON.parse(output.toString()) as { result?: Record<string, unknown> }).result;
  } catch {
    return undefined;
  }
}
