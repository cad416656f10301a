import { mkdtempSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { DisposalStack } from './disposal.js';
import { onExit } from './exit-hook.js';
import { watchdog } from './watchdog.js';

// A process that was just killed can still hold or create files for a moment.
const REMOVAL = { recursive: true, force: true, maxRetries: 5 };

/** Makes a private folder that is removed when `stack` is disposed, or when the process ends or is killed. */
export function temporaryFolder(stack: DisposalStack, parent: string = tmpdir()): string {
  const folder = mkdtempSync(join(parent, 'pagereel-'));
  const callOff = watchdog('removeFolder', resolve(folder));
  stack.defer(callOff);
  stack.defer(onExit(() => void callOff()));
  removeLater(stack, folder);
  return folder;
}

/** Removes `path`, if it is still there, when `stack` is disposed or the process ends. */
export function removeLater(stack: DisposalStack, path: string): void {
  const withdraw = onExit(() => rmSync(path, REMOVAL));
  stack.defer(() => rm(path, REMOVAL).finally(withdraw));
}
