// A report may come from anywhere, so a path in it only ever picks among folders that already hold baselines.
import { existsSync, lstatSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { BROWSER_NAMES } from '../../options/browsers.js';
import { holdsBaseline } from '../baseline/places.js';

/** A path as a report stores it: from the working folder, with forward slashes. */
export function fromHere(path: string): string {
  return relative('.', resolve(path)).split(sep).join('/');
}

/** True if `baseline` is below the working folder, some of its `folders` hold baselines, and none holds other things instead. */
export function isTrusted(baseline: unknown, folders: string[]): baseline is string {
  if (typeof baseline !== 'string' || isAbsolute(baseline) || /\p{Cc}/u.test(baseline)) return false;
  try {
    const paths = folders.map((folder) => join(baseline, folder));
    const isUnused = (path: string): boolean =>
      !existsSync(path) || readdirSync(path).every((name) => BROWSER_NAMES.some((each) => each === name));
    return (
      isWithin('.', baseline) &&
      !isWithin(baseline, '.') &&
      paths.some(holdsBaseline) &&
      paths.every((path) => holdsBaseline(path) || isUnused(path))
    );
  } catch {
    return false;
  }
}

/** Whether `path` is `folder` or lies in it, once links are followed. Neither need exist. */
export function isWithin(folder: string, path: string): boolean {
  const steps = relative(realPathOf(resolve(folder)), realPathOf(resolve(path)));
  return !isAbsolute(steps) && steps.split(sep)[0] !== '..';
}

/** Throws for a link that leads nowhere. */
function realPathOf(path: string): string {
  const parent = dirname(path);
  if (parent === path || lstatSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  return join(realPathOf(parent), relative(parent, path));
}
