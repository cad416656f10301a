import { join } from 'node:path';
import type { BrowserName } from '../../options/browsers.js';
import type { Job } from '../../system/job.js';
import { run } from '../../system/run.js';
import { temporaryFolder } from '../../system/temporary.js';
import { inFolders, isRunnable, packageFolder } from './files.js';
import type { Machine } from './machine.js';
import { geckodriverCache } from './places.js';
import type { Programs } from './types.js';

const LIMITS_MS = { driver: 30_000, browser: 180_000 };
const MANAGER_FOLDERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'macos', win32: 'windows' };

/**
 * Has Selenium Manager fetch a browser. Resolves to the browser's path, if that worked. The program is run directly,
 * because selenium-webdriver's wrapper blocks the event loop and has no time limit.
 */
export async function downloadBrowser(
  name: BrowserName,
  machine: Machine,
  job: Job,
): Promise<string | undefined> {
  const manager = machine.mayDownload ? seleniumManager(machine) : undefined;
  if (!manager) return undefined;
  const args = [
    '--browser',
    name,
    '--force-browser-download',
    '--skip-driver-in-path',
    '--avoid-stats',
    '--output',
    'json',
  ];
  job.log(`Asking Selenium Manager: ${args.join(' ')}`);
  const env = { ...machine.env, SE_AVOID_STATS: 'true' };
  const options = { env, signal: job.signal, timeoutMs: LIMITS_MS.browser };
  const { succeeded, how, stdout, stderr } = await run(manager, args, options);
  const path = succeeded ? resultOf(stdout)?.browser_path : undefined;
  if (typeof path === 'string' && isRunnable(path)) return path;
  job.log(`Selenium Manager ${how}: ${stdout.toString()}${stderr}`);
  return undefined;
}

/**
 * Has the driver's npm package fetch the driver for this browser. The package's script runs as a child process, so
 * that it can be stopped and prints nothing.
 */
export async function downloadDriver(
  { browser, version }: Programs,
  machine: Machine,
  job: Job,
): Promise<boolean> {
  const folder = packageFolder(browser === 'chrome' ? 'chromedriver' : 'geckodriver', machine);
  if (!machine.mayDownload || !folder) return false;
  const script =
    browser === 'chrome' ? [join(folder, 'install.js')] : [join(folder, 'bin/geckodriver.js'), '--version'];
  const env = {
    ...machine.env,
    GECKODRIVER_CACHE_DIR: geckodriverCache(machine),
    // Left alone, the package fetches the driver of its own version, whatever Chrome is installed.
    CHROMEDRIVER_VERSION: version ? `LATEST_${version.split('.')[0]}` : 'LATEST',
    CHROMEDRIVER_SKIP_DOWNLOAD: 'false',
    // It would also trust a driver that anyone has put in the shared temporary folder.
    npm_config_tmp: temporaryFolder(job.stack),
  };
  return (await run(process.execPath, script, { env, signal: job.signal, timeoutMs: LIMITS_MS.driver }))
    .succeeded;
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
