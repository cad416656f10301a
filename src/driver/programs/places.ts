import { lstatSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { entriesOf, inFolders, packageFolder, pathFolders, runnable } from './files.js';
import type { Machine } from './machine.js';

const UNIX_FOLDERS = ['usr/local/bin', 'usr/bin', 'snap/bin', 'opt/homebrew/bin', 'opt/local/bin'];
const SHELL_NAMES = ['chrome-headless-shell', 'chromium-headless-shell', 'headless_shell'];
const CHROME_NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'];
const CHROME_APPS = ['Google Chrome', 'Chromium', 'Google Chrome for Testing'];
const FIREFOX_APPS = ['Firefox', 'Firefox ESR', 'Firefox Developer Edition', 'Firefox Nightly'];

export function headlessShells(machine: Machine): string[] {
  const folders = [...commandFolders(machine), ...underRoot(['usr/lib64/chromium-browser'], machine)];
  return runnable(inFolders(folders, SHELL_NAMES, machine));
}

export function chromes(machine: Machine): string[] {
  const downloaded = seleniumCache('chrome', machine);
  const folders = [
    ...commandFolders(machine),
    ...underRoot(['opt/google/chrome'], machine),
    ...windowsFolders(['Google/Chrome/Application', 'Chromium/Application'], machine),
    ...downloaded,
  ];
  const apps = [...applicationFolders(machine), ...downloaded].flatMap((folder) =>
    CHROME_APPS.map((app) => join(folder, `${app}.app/Contents/MacOS`, app)),
  );
  return runnable([...inFolders(folders, CHROME_NAMES, machine), ...apps]);
}

export function firefoxes(machine: Machine): string[] {
  const downloaded = seleniumCache('firefox', machine);
  const folders = [
    ...commandFolders(machine),
    ...underRoot(['opt/firefox', 'usr/lib/firefox', 'usr/lib64/firefox'], machine),
    ...windowsFolders(['Mozilla Firefox', 'Firefox Developer Edition', 'Firefox Nightly'], machine),
    ...downloaded,
  ];
  const apps = [...applicationFolders(machine), ...downloaded].flatMap((folder) =>
    FIREFOX_APPS.map((app) => join(folder, `${app}.app/Contents/MacOS/firefox`)),
  );
  return runnable([...inFolders(folders, ['firefox', 'firefox-esr'], machine), ...apps]);
}

export function xvfbs(machine: Machine): string[] {
  return machine.platform === 'linux' ? runnable(inFolders(pathFolders(machine), ['Xvfb'], machine)) : [];
}

export function chromedrivers(machine: Machine): string[] {
  const npmPackage = packageFolder('chromedriver', machine);
  const folders = [
    ...commandFolders(machine),
    ...underRoot(['usr/lib/chromium', 'usr/lib/chromium-browser', 'usr/lib64/chromium-browser'], machine),
    ...(npmPackage ? [join(npmPackage, 'lib/chromedriver')] : []),
    ...seleniumCache('chromedriver', machine),
  ];
  return runnable(inFolders(folders, ['chromedriver', 'chromium.chromedriver'], machine)).filter(isNoNpmShim);
}

export function geckodrivers(machine: Machine): string[] {
  const folders = [
    ...commandFolders(machine),
    join(machine.env.CARGO_HOME ?? join(machine.home, '.cargo'), 'bin'),
    join(machine.packageRoot, '.tools/bin'),
  ];
  return runnable([
    ...inFolders(folders, ['geckodriver'], machine),
    ...npmGeckodrivers(machine),
    ...inFolders(seleniumCache('geckodriver', machine), ['geckodriver'], machine),
  ]).filter(isNoNpmShim);
}

/** Where the geckodriver npm package is told to keep its download. */
export function geckodriverCache(machine: Machine): string {
  return machine.env.GECKODRIVER_CACHE_DIR ?? ownCache(machine);
}

export function ownCache({ home }: Machine): string {
  return join(home, '.cache/pagereel');
}

/** Only this user's files count, because by default the package downloads to the temporary folder, where anyone can write. */
function npmGeckodrivers(machine: Machine): string[] {
  const files = [geckodriverCache(machine), machine.temporary].flatMap((folder) =>
    entriesOf(folder, /^geckodriver-\d+\.\d+\.\d+(\.exe)?$/),
  );
  const user = process.getuid?.();
  return runnable(files).filter((path) => user === undefined || lstatSync(path).uid === user);
}

/** npm puts the packages' launchers on PATH. They are not drivers, and running geckodriver's launcher starts a download. */
function isNoNpmShim(path: string): boolean {
  return !/node_modules[\\/](\.bin|(chrome|gecko)driver[\\/]bin)[\\/]/.test(realpathSync(path));
}

function commandFolders(machine: Machine): string[] {
  return [...pathFolders(machine), ...underRoot(UNIX_FOLDERS, machine)];
}

function underRoot(folders: readonly string[], { platform, root }: Machine): string[] {
  return platform === 'win32' ? [] : folders.map((folder) => join(root, folder));
}

function applicationFolders({ platform, root, home }: Machine): string[] {
  return platform === 'darwin' ? [join(root, 'Applications'), join(home, 'Applications')] : [];
}

function windowsFolders(folders: readonly string[], { env }: Machine): string[] {
  const parents = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA];
  return folders.flatMap((folder) => parents.flatMap((parent) => (parent ? [join(parent, folder)] : [])));
}

/** Selenium Manager keeps its downloads as `<name>/<platform>/<version>/`. */
function seleniumCache(name: string, { env, home }: Machine): string[] {
  const platforms = entriesOf(join(env.SE_CACHE_PATH ?? join(home, '.cache/selenium'), name));
  return platforms.flatMap((platform) => entriesOf(platform));
}
