import { lstatSync, rmdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  checkDestination,
  commitAll,
  stagingFolder,
  type Delivery,
  type WrittenOutput,
} from '../encode/index.js';
import { codeOf, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { decodeText, readUserBytes } from '../system/user-files.js';

const LARGEST_STORED_BYTES = 400 * 2 ** 20;

/** Files that are made aside, and then take their places in a user's folder all at once or not at all. */
export class StagedFolder {
  private readonly staging: string;

  /** `index` is a file that will be written, by which the folder is checked. */
  constructor(
    private readonly flag: string,
    readonly path: string,
    index: string,
    job: Job,
  ) {
    const { ancestor } = checkDestination(join(path, index), false);
    this.staging = stagingFolder(job.stack, ancestor);
  }

  /** Where to make the file that will be `name`. */
  stagedPath(name: string): string {
    return join(this.staging, name.replaceAll('/', '-'));
  }

  refuseToReplaceOthers(names: string[], ours: string[]): void {
    const known = new Set(ours);
    const taken = names.find((name) => !known.has(name) && exists(join(this.path, name)));
    if (taken === undefined) return;
    throw new UsageError(
      `"${join(this.path, taken)}" is in the way, and pagereel cannot tell that it wrote it. Move it, or choose another ${this.flag}.`,
    );
  }

  /** Puts `names` and the `others` in place, and removes those of `ours` that are not among `names`. */
  commit(names: string[], ours: string[], others: Delivery[] = []): void {
    commitAll([this.delivery(names, ours), ...others]);
    const folders = new Set(ours.flatMap((name) => [dirname(name), dirname(dirname(name))]));
    folders.delete('.');
    for (const folder of [...folders].sort().reverse()) removeIfEmpty(join(this.path, folder));
  }

  /** The moves of `commit`, for a commit that spans several folders. */
  delivery(names: string[], ours: string[]): Delivery {
    this.refuseToReplaceOthers(names, ours);
    const fresh = new Set(names);
    const moves = [
      ...ours
        .filter((name) => !fresh.has(name))
        .map((name) => ({ from: undefined, to: join(this.path, name) })),
      ...names.map((name) => ({ from: this.stagedPath(name), to: join(this.path, name) })),
    ];
    return { given: this.path, staging: this.staging, moves };
  }

  describe(name: string): WrittenOutput {
    const path = join(this.path, name);
    return { path, bytes: lstatSync(path).size };
  }
}

/**
 * The JSON of one of our stored formats, or undefined if the file is missing or is something else.
 * If it names the format but is no longer JSON, the result has only `damage`, which says why.
 */
export async function readStored(
  flag: string,
  path: string,
  { format, version: newestVersion }: { format: string; version: number },
): Promise<Record<string, unknown> | undefined> {
  const text = await readIfThere(flag, path);
  let stored: Record<string, unknown> | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch {
    if (!new RegExp(`"format":\\s*"${format}"`).test(text)) return undefined;
    return { damage: /^(<{7}|>{7}|={7})/m.test(text) ? 'has merge conflicts' : 'is not valid JSON' };
  }
  if (stored?.format !== format) return undefined;
  if (Number(stored.version) > newestVersion) {
    throw new UsageError(
      `"${path}" is in format version ${Number(stored.version)}, and this pagereel knows only up to ${newestVersion}. Upgrade pagereel, or use another folder.`,
    );
  }
  return stored;
}

export async function readIfThere(flag: string, path: string): Promise<string> {
  return readUserBytes(flag, path, LARGEST_STORED_BYTES).then(decodeText, (error: Error) => {
    if (/^(ENOENT|ENOTDIR|EISDIR)$/.test(codeOf(error.cause) ?? '')) return '';
    throw error;
  });
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It still holds something.
  }
}

export function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // A file where a folder should be is just as much in the way.
    return true;
  }
}
