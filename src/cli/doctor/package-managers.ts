import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inFolders, pathFolders, runnable } from '../../driver/programs/files.js';
import { run } from '../../system/run.js';
import type { Host } from './host.js';
import type { Need } from './needs.js';

const CHROMIUM = ['chromium', 'chromium-driver', 'chromium-headless-shell'];
const CHROMIUM_SNAP = ['chromium-browser', 'chromium-chromedriver'];

type Packages = Partial<Record<Need, string[]>>;

const ANY_APT: Packages = {
  ffmpeg: ['ffmpeg'],
  fonts: ['fontconfig', 'fonts-liberation', 'fonts-dejavu-core', 'fonts-noto-color-emoji'],
  xvfb: ['xvfb', 'libgl1-mesa-dri', 'libegl1'],
  webkit: ['webkit2gtk-driver', 'gstreamer1.0-libav'],
};
// Install Chromium together with its driver, so that apt brings them to the same version.
const DEBIAN: Packages = {
  ...ANY_APT,
  chrome: CHROMIUM,
  headlessShell: CHROMIUM,
  firefox: ['firefox-esr'],
};
const UBUNTU: Packages = { ...ANY_APT, chrome: CHROMIUM_SNAP, firefox: ['firefox'] };
// Homebrew's chromedriver is unsigned, so macOS blocks it. Its npm package fetches one instead.
const HOMEBREW_ON_MACOS: Packages = { chrome: ['google-chrome'], firefox: ['firefox'], ffmpeg: ['ffmpeg'] };

export interface PackageManager {
  name: string;
  packages: Packages;
  /** The install command to show the user, without the package names. */
  byHand: string;
  /** The command that updates the list of packages. */
  refresh?: string[];
  /** Filters out packages that are not available, because one unknown name fails the whole installation. */
  offered: (packages: string[]) => Promise<string[]>;
  install: (packages: string[]) => string[];
}

export function findPackageManager(host: Host): PackageManager | undefined {
  const has = (name: string): boolean => runnable(inFolders(pathFolders(host), [name], host)).length > 0;
  if (host.platform === 'linux' && has('apt-get')) return apt(host);
  return has('brew') ? homebrew(host) : undefined;
}

function apt(host: Host): PackageManager {
  // With nobody to type a password, sudo must fail instead of waiting.
  const sudo = host.isRoot
    ? []
    : ['sudo', ...(host.confirm ? [] : ['-n']), 'env', 'DEBIAN_FRONTEND=noninteractive'];
  const aptGet = [...sudo, 'apt-get', '-o', 'DPkg::Lock::Timeout=120'];
  return {
    name: 'apt',
    byHand: 'sudo apt-get update && sudo apt-get install',
    packages: isUbuntu(host) ? UBUNTU : DEBIAN,
    refresh: [...aptGet, 'update'],
    install: (packages) => [...aptGet, 'install', '-y', '--no-install-recommends', ...packages],
    async offered(packages) {
      const env = { ...host.env, LC_ALL: 'C' };
      const { succeeded, stdout } = await run('apt-cache', ['policy', ...packages], { env });
      const candidates = stdout.toString().matchAll(/^([^\s:]+)\S*\n.*\n\s+Candidate: (?!\(none\))/gm);
      const names = [...candidates].map(([, name]) => name);
      return succeeded ? packages.filter((name) => names.includes(name)) : packages;
    },
  };
}

function homebrew({ platform }: Host): PackageManager {
  return {
    name: 'Homebrew',
    byHand: 'brew install',
    packages: platform === 'darwin' ? HOMEBREW_ON_MACOS : { ffmpeg: ['ffmpeg'] },
    install: (packages) => ['brew', 'install', ...packages],
    offered: (packages) => Promise.resolve(packages),
  };
}

function isUbuntu({ root }: Host): boolean {
  const release = join(root, 'etc/os-release');
  return existsSync(release) && /^ID(_LIKE)?=.*ubuntu/m.test(readFileSync(release, 'utf8'));
}
