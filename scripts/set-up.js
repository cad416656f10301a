// Prepares a fresh clone for recording. It runs before any package is installed, so it may import none at the top.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Installs and builds what is missing, for `'one'` browser or `'both'`. Exits if nothing can be recorded. */
export async function setUpProject(browsers) {
  buildProject();
  const { setUp } = await import('../dist/cli/doctor/set-up.js');
  if (!(await setUp(browsers)))
    stop('Recording needs ffmpeg and a browser. Install them, and run this again.');
}

/** Installs the npm packages if any is missing, and builds. */
export function buildProject() {
  process.chdir(fileURLToPath(new URL('..', import.meta.url)));
  checkNodeVersion();
  if (!hasPackages()) {
    console.log('Installing npm packages.');
    // No package needs its install script, and chromedriver's would wait for a download.
    exitIfFailed(
      spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
        shell: true,
        stdio: 'inherit',
      }),
    );
  }
  runNode(['scripts/build.js']);
}

/** Runs Node with `args`. If that fails, exits with the same code. */
export function runNode(args) {
  exitIfFailed(spawnSync(process.execPath, args, { stdio: 'inherit' }));
}

export function stop(message) {
  console.error(message);
  process.exit(2);
}

function checkNodeVersion() {
  const oldest = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    stop(`pagereel needs Node ${oldest} or newer, and this is ${process.versions.node}.`);
  }
}

function hasPackages() {
  const { packages } = readJson('package-lock.json');
  return Object.entries(packages).every(([folder, { version, optional, devOptional }]) => {
    if (folder === '' || optional || devOptional) return true;
    const manifest = `${folder}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === version;
  });
}

function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}

function exitIfFailed({ status, signal }) {
  if (status !== 0) process.exit(status ?? (signal === 'SIGINT' ? 130 : 1));
}
