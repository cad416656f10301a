import { accessSync, constants, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Machine } from './machine.js';

/** Those of `paths` that can be run, in order, each program once however many links lead to it. */
export function runnable(paths: readonly string[]): string[] {
  const seen = new Set<string>();
  return paths.filter(isRunnable).filter((path) => {
    const real = realpathSync(path);
    // Every snap is a link to the same launcher, which picks the snap by the link's name.
    const identity = real.endsWith('/snap') ? path : real;
    return !seen.has(identity) && seen.add(identity);
  });
}

export function isRunnable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function pathFolders({ env }: Machine): string[] {
  const folders = (env.PATH ?? '').split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, '$1'));
  return folders.filter((folder) => isAbsolute(folder));
}

/** The path that each of `names` would have in each of `folders`. */
export function inFolders(folders: readonly string[], names: readonly string[], machine: Machine): string[] {
  const ending = machine.platform === 'win32' ? '.exe' : '';
  return folders.flatMap((folder) => names.map((name) => join(folder, name + ending)));
}

/** The paths in `folder`, the highest version first. A missing folder is empty. */
export function entriesOf(folder: string, pattern: RegExp = /./): string[] {
  try {
    const names = readdirSync(folder).filter((name) => pattern.test(name));
    names.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
    return names.map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Where an npm package is installed. Importing the package would be slow, and importing chromedriver changes PATH. */
export function packageFolder(name: string, { packageRoot }: Machine): string | undefined {
  const searched = createRequire(join(packageRoot, 'package.json')).resolve.paths(name) ?? [];
  return searched.map((folder) => join(folder, name)).find((folder) => existsSync(folder));
}
