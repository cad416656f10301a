import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../../system/errors.js';
import { cannotWrite } from './file-error.js';
import { readNumbering, type Numbering } from './numbering.js';

/** Staging folders are hidden, so that file watchers ignore them. */
export const STAGING_PREFIX = '.pagereel-';

export interface Destination {
  /** As the user wrote it. */
  given: string;
  /** Absolute, with symbolic links resolved. */
  path: string;
  /** The nearest existing folder above `path`. It is on the same disk, so staged files can be renamed to `path`. */
  ancestor: string;
  numbering: Numbering | undefined;
}

/** Checks that `given` can be written, and leaves no file. Missing folders are created only if the run succeeds. */
export function checkDestination(given: string, isSequence: boolean): Destination {
  const numbering = isSequence ? readNumbering(given) : undefined;
  try {
    const { path, ancestor } = followLinks(resolve(given));
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      const kind = existing.isDirectory() ? 'a folder' : 'not an ordinary file';
      throw new UsageError(`The output "${given}" is ${kind}. Choose another name.`);
    }
    if (existing) accessSync(path, constants.W_OK);
    tryNames(ancestor, path);
    return { given, path, ancestor, numbering };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(cannotWrite(given, error), { cause: error });
  }
}

/** Makes the missing part of `path` in a hidden folder, because Windows refuses a long or forbidden name only when it is made. */
function tryNames(ancestor: string, path: string): void {
  const trial = mkdtempSync(join(ancestor, STAGING_PREFIX));
  try {
    let made = trial;
    for (const name of relative(ancestor, path).split(sep)) mkdirSync((made = join(made, name)));
  } finally {
    rmSync(trial, { recursive: true });
  }
}

/** Returns the same string for two spellings of one path. macOS and Windows ignore case by default. */
export function identityOf(path: string): string {
  return process.platform === 'linux' ? path : path.normalize().toLowerCase();
}

function followLinks(path: string): { path: string; ancestor: string } {
  if (statSync(path, { throwIfNoEntry: false })) {
    const real = realpathSync(path);
    return { path: real, ancestor: dirname(real) };
  }
  if (dirname(path) === path) throw new Error('there is no such drive');
  const parent = followLinks(dirname(path));
  if (lstatSync(path, { throwIfNoEntry: false }))
    return followLinks(resolve(parent.path, readlinkSync(path)));
  const parentExists = statSync(parent.path, { throwIfNoEntry: false }) !== undefined;
  return { path: join(parent.path, basename(path)), ancestor: parentExists ? parent.path : parent.ancestor };
}
