import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { BrowserName } from '../../options/browsers.js';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { askProgram } from '../../system/run.js';
import { entriesOf } from './files.js';
import type { Machine } from './machine.js';
import type { Program } from './types.js';

const PROBE_LIMIT_MS = 20_000;
const LARGEST_LAUNCHER_BYTES = 1000;
const SELF_DESCRIPTION = /^.*(?:chrom|firefox|geckodriver|webkit).*? (\d+(?:\.\d+)+)/im;
const HEADLESS_SHELL = /headless[-_]shell/i;

/** Learns what a program is: from the files beside it where they tell, and otherwise by asking it. */
export async function identify(path: string, machine: Machine, job: Job): Promise<Program> {
  const named = { path, ...kindOf(basename(path)) };
  const firefoxVersion = named.isDriver ? undefined : versionBesideFirefox(path);
  if (firefoxVersion) return { ...named, family: 'firefox', version: firefoxVersion };
  // On Windows, Chrome answers `--version` by opening a window.
  if (machine.platform === 'win32' && !named.isDriver && !isHeadlessShell(path)) {
    return { ...named, version: versionBesideChrome(path) };
  }

  const options = { env: machine.env, signal: job.signal, timeoutMs: PROBE_LIMIT_MS };
  const { succeeded, how, stdout, stderr } = await askProgram(path, ['--version'], options);
  const description = SELF_DESCRIPTION.exec(stdout.toString());
  if (description) return { path, ...kindOf(description[0]), version: description[1] };
  if (succeeded) return { ...named, version: undefined };
  const failure = [how, stderr.trim().split('\n').at(-1)].filter(Boolean).join(': ');
  job.log(`${path} --version ${failure}`);
  return { ...named, version: undefined, failure };
}

/** A browser is installed, but fails even to tell its version. */
export class BrokenProgramError extends UsageError {}

/** Identifies one program at a time, because the first nearly always suits. Throws if there are some and none runs. */
export async function* thoseThatRun(paths: string[], machine: Machine, job: Job): AsyncGenerator<Program> {
  const broken: Program[] = [];
  for (const path of paths) {
    const program = await identify(path, machine, job);
    if (program.failure) broken.push(program);
    else yield program;
  }
  if (broken[0] && broken.length === paths.length)
    throw new BrokenProgramError(
      `${broken[0].path} does not run: with --version it ${broken[0].failure?.replace(/\.$/, '')}. Install it again, or give another browser with --browser-path.`,
    );
}

/** The shell calls itself plain "Chromium", so look at its file name, or at the file that its launcher script runs. */
export function isHeadlessShell(path: string): boolean {
  if ([path, realpathSync(path)].some((each) => HEADLESS_SHELL.test(basename(each)))) return true;
  return statSync(path).size <= LARGEST_LAUNCHER_BYTES && /headless[-_]shell["']?\s/.test(textOf(path));
}

export function majorOf({ version }: Program): string | undefined {
  return version?.split('.')[0];
}

function kindOf(name: string): { family: BrowserName | undefined; isDriver: boolean } {
  const isDriver = /(chrome|gecko|webkitweb)driver/i.test(name);
  if (/webkit|minibrowser/i.test(name)) return { family: 'webkit', isDriver };
  if (/firefox|gecko/i.test(name)) return { family: 'firefox', isDriver };
  return { family: /chrom/i.test(name) || HEADLESS_SHELL.test(name) ? 'chrome' : undefined, isDriver };
}

function versionBesideFirefox(path: string): string | undefined {
  const folder = dirname(realpathSync(path));
  const settings = ['.', '../Resources'].map((place) => textOf(join(folder, place, 'application.ini')));
  return /^Name=Firefox[^]*?^Version=(\d+(?:\.\d+)+)/m.exec(settings.join(''))?.[1];
}

/** While an update waits as `new_chrome.exe`, the version that starts is still the older one. */
function versionBesideChrome(path: string): string | undefined {
  const folder = dirname(path);
  const versions = entriesOf(folder, /^\d+(\.\d+){3}(\.manifest)?$/);
  const current = versions.at(entriesOf(folder, /^new_chrome\.exe$/).length > 0 ? -1 : 0);
  return current && basename(current, '.manifest');
}

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
