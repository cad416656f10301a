import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { DisposalStack } from './disposal.js';
import { messageOf, PagereelError, RecordingError } from './errors.js';
import { onExit } from './exit-hook.js';
import { watchdog } from './watchdog.js';

// A process that was just killed can still hold or create files for a moment.
const REMOVAL = { recursive: true, force: true, maxRetries: 5 };
const LEAST_FREE_BYTES = 2 ** 20;

/** The folders in which this process has made temporary ones. */
const parents = new Set<string>();
const folders = new Set<string>();

/** Makes a private folder that is removed when `stack` is disposed, or when the process ends or is killed. */
export function temporaryFolder(stack: DisposalStack, parent: string = tmpdir()): string {
  parents.add(parent);
  const folder = mkdtempSync(join(parent, 'pagereel-'));
  folders.add(resolve(folder));
  stack.defer(() => folders.delete(resolve(folder)));
  const callOff = watchdog('removeFolder', resolve(folder));
  stack.defer(callOff);
  stack.defer(onExit(() => void callOff()));
  removeLater(stack, folder);
  return folder;
}

/** Whether the file is in a folder that `temporaryFolder` has made. */
export function isTemporary(file: string): boolean {
  return folders.has(dirname(resolve(file)));
}

/** Removes `path`, if it is still there, when `stack` is disposed or the process ends. */
export function removeLater(stack: DisposalStack, path: string): void {
  const withdraw = onExit(() => rmSync(path, REMOVAL));
  stack.defer(() => rm(path, REMOVAL).finally(withdraw));
}

/** Zero if there is no such folder. */
export function freeBytesIn(folder: string): number {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  } catch {
    return 0;
  }
}

/** A full disk makes browsers fail in ways that do not name it. Call this before the run's folders are removed. */
export function blamingFullFolder(error: unknown): unknown {
  const full = [...parents].find((parent) => existsSync(parent) && freeBytesIn(parent) < LEAST_FREE_BYTES);
  const isFault = error instanceof RecordingError || !(error instanceof PagereelError);
  if (full === undefined || !isFault) return error;
  const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
  return new RecordingError(
    `The temporary folder ${full} is full. Free some space, or set ${variable} to another folder. It led to this: ${messageOf(error)}`,
    { cause: error },
  );
}
