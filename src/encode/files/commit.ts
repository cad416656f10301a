import { chmodSync, linkSync, lstatSync, mkdirSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { WrittenOutput } from '../types.js';
import { writeFailure } from './file-error.js';

/** Without `from`, the file at `to` only goes away. */
export interface Move {
  from: string | undefined;
  to: string;
}

export interface Delivery {
  /** The output as the user wrote it. */
  given: string;
  /** Where replaced files wait until all is done. */
  staging: string;
  moves: Move[];
}

/** Puts every file in place, or none. It is synchronous so that no signal handler can run half way. */
export function commitAll(deliveries: Delivery[]): WrittenOutput[] {
  const undos: Array<() => void> = [];
  return deliveries.map(({ given, staging, moves }) => {
    try {
      const sizes = moves.map((move, index) => carryOut(move, join(staging, `replaced-${index}`), undos));
      return { path: given, bytes: sizes.reduce((sum, size) => sum + size, 0) };
    } catch (error) {
      for (const undo of undos.reverse()) attempt(undo);
      throw writeFailure(given, error);
    }
  });
}

function carryOut({ from, to }: Move, backup: string, undos: Array<() => void>): number {
  const existing = lstatSync(to, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error(`"${to}" is a folder`);
  if (existing) {
    // With a second link as the backup, the name never stops existing.
    if (from === undefined || !attempt(() => linkSync(to, backup))) renameSync(to, backup);
    undos.push(() => renameSync(backup, to));
  }
  if (from === undefined) return 0;
  if (existing?.isFile()) attempt(() => chmodSync(from, existing.mode));
  makeFolder(dirname(to), undos);
  renameSync(from, to);
  if (!existing) undos.push(() => rmSync(to));
  return statSync(to).size;
}

function makeFolder(folder: string, undos: Array<() => void>): void {
  if (statSync(folder, { throwIfNoEntry: false })) return;
  makeFolder(dirname(folder), undos);
  // Another recording may have just made it.
  mkdirSync(folder, { recursive: true });
  undos.push(() => rmdirSync(folder));
}

function attempt(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
