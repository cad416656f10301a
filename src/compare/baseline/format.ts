import { join } from 'node:path';
import { BROWSER_NAMES, type BrowserName } from '../../options/browsers.js';
import { LONGEST_SIDE } from '../../options/picture.js';
import type { Box } from '../../system/boxes.js';
import { UsageError } from '../../system/errors.js';
import type { SideFrame } from '../side.js';
import { exists, readStored } from '../staged-folder.js';

export const BASELINE_FORMAT = { format: 'pagereel-baseline', version: 2 } as const;
export const NEWEST_KIND: BaselineKind = { version: BASELINE_FORMAT.version, redrawsTiles: true };
export const MANIFEST = 'baseline.json';
export const FRAMES = 'baseline.frames';
export const BASELINE_FILES = [FRAMES, MANIFEST];

/** The baseline cannot be compared with. The message is the `problem` and then what to do. */
export class BaselineError extends UsageError {
  constructor(
    readonly problem: string,
    advice: string,
  ) {
    super(`${problem}${problem.includes('\n') ? '\n' : ' '}${advice}`);
  }
}

/** What decides how a baseline's frames are made. */
export interface BaselineKind {
  version: number;
  /** Firefox was told to draw each frame whole. Older baselines lack this. */
  redrawsTiles?: true;
}

/** What `baseline.json` holds. It is a stored format, described in docs/compare.md. */
export interface Manifest extends BaselineKind {
  format: string;
  input: string;
  title: string;
  browser: BrowserName;
  browserVersion: string | null;
  platform: string;
  width: number;
  height: number;
  frames: number;
  /** Of the frames file. */
  sha256: string;
  /** By option name. One that was not given is left out. */
  options: Record<string, string>;
}

/** Each frame in the frames file is this header's length in four bytes, the header as JSON, and its patches as PNGs. */
export interface FrameHeader {
  patches?: Array<Box & { bytes: number }>;
  ignored?: SideFrame['ignored'];
  /** The page's description, if it has changed, as `DocumentPacker` makes it. Older baselines have none. */
  document?: string;
}

/** Undefined if the folder holds no baseline. What is there need not be well formed. */
export async function readManifest(folder: string): Promise<Manifest | undefined> {
  return (await readStored('--baseline', join(folder, MANIFEST), BASELINE_FORMAT)) as Manifest | undefined;
}

/** Says why the folder has no baseline to compare with. It advises --update-baseline alone only where that works. */
export function unusable(folder: string, stored: (Manifest & { damage?: string }) | undefined): UsageError {
  if (stored) return damaged(folder, `${MANIFEST} ${stored.damage ?? 'is incomplete'}`);
  const inTheWay = [MANIFEST, FRAMES].filter((name) => exists(join(folder, name)));
  const start = `There is no readable baseline in "${folder}"`;
  if (inTheWay.length === 0) return new BaselineError(`${start}.`, 'Make one with --update-baseline.');
  const state = inTheWay.includes(MANIFEST) ? 'is not one that pagereel wrote' : 'is missing';
  return new UsageError(
    `${start}: ${MANIFEST} ${state}. Restore it, or move ${inTheWay.join(' and ')} away and then use --update-baseline.`,
  );
}

export function isWellFormed(manifest: Manifest): boolean {
  const { version, input, title, browser, platform, sha256, width, height, frames, options } = manifest;
  return (
    [version, width, height, frames].every((number) => Number.isInteger(number) && number > 0) &&
    Math.max(width, height) <= 2 * LONGEST_SIDE &&
    BROWSER_NAMES.includes(browser) &&
    [input, title, platform, sha256, options?.date, ...Object.values(options ?? {})].every(
      (text) => typeof text === 'string',
    ) &&
    !Number.isNaN(Date.parse(options.date!))
  );
}

export function damaged(folder: string, reason: string): UsageError {
  return new BaselineError(
    `The baseline in "${folder}" is damaged: ${reason}.`,
    'Restore it, or renew it with --update-baseline.',
  );
}
