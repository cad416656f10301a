import { join } from 'node:path';
import { UsageError } from '../../system/errors.js';
import { entriesOf, inFolders, pathFolders, runnable } from './files.js';
import type { Machine } from './machine.js';
import type { Programs, Wanted } from './types.js';

/** Finds WebKitGTK's MiniBrowser and its driver. Undefined if either is missing. */
export function findWebKit(wanted: Wanted, machine: Machine): Programs | undefined {
  if (machine.platform !== 'linux')
    throw new UsageError('WebKit can be recorded only on Linux. Use --browser chrome or firefox.');
  const libraries = ['usr/lib', 'usr/lib64', 'usr/libexec'].map((folder) => join(machine.root, folder));
  const folders = [...libraries, ...entriesOf(libraries[0]!, /-linux-/)].flatMap((folder) =>
    entriesOf(folder, /^webkit2gtk-4/),
  );
  const browserPath = wanted.browser?.path ?? runnable(inFolders(folders, ['MiniBrowser'], machine))[0];
  const driverPath =
    typeof wanted.driver === 'object'
      ? wanted.driver.path
      : runnable(inFolders(pathFolders(machine), ['WebKitWebDriver'], machine))[0];
  if (!browserPath || !driverPath) return undefined;
  return { browser: 'webkit', browserPath, version: undefined, isHeadlessShell: false, driverPath };
}
