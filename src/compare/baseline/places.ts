// A folder holds one baseline, or a folder for each browser's, or both.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { BROWSER_NAMES, type BrowserName } from '../../options/browsers.js';
import type { CompareSettings } from '../../options/compare.js';
import type { Request } from '../../play/request.js';
import { MANIFEST, readManifest } from './format.js';

/** Where in `folder` a browser's baseline is, or is to go. With `isOneOfSeveral`, it never takes another browser's place. */
export async function placeOf(
  folder: string,
  browser: BrowserName | undefined,
  isOneOfSeveral = false,
): Promise<string> {
  const own = await readManifest(folder);
  if (browser === undefined || own?.browser === browser) return folder;
  return isOneOfSeveral || browsersIn(folder).length > 0 ? join(folder, browser) : folder;
}

/** The browsers that each have a baseline of their own in `folder`: those asked for, or by default those stored. */
export async function browsersFor(
  { settings }: Request,
  { browsers, baseline }: CompareSettings,
  folder = baseline,
): Promise<BrowserName[]> {
  if (folder === undefined) return [];
  if (browsers) return new Set(browsers).size > 1 ? browsers : [];
  const stored = browsersIn(folder);
  if (stored.length === 0 || (settings.browser ?? settings.browserPath ?? settings.driverPath)) return [];
  const own = await readManifest(folder);
  return BROWSER_NAMES.filter((name) => stored.includes(name) || name === own?.browser);
}

export function holdsBaseline(folder: string): boolean {
  return existsSync(join(folder, MANIFEST)) || browsersIn(folder).length > 0;
}

function browsersIn(folder: string): BrowserName[] {
  return BROWSER_NAMES.filter((name) => existsSync(join(folder, name, MANIFEST)));
}
