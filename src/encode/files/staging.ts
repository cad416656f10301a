import { mkdtempSync } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DisposalStack } from '../../system/disposal.js';
import { removeLater } from '../../system/temporary.js';
import type { Output } from '../types.js';
import type { Delivery } from './commit.js';
import { checkDestination, STAGING_PREFIX } from './destination.js';
import { writeFailure } from './file-error.js';

/** An unfinished output, in a temporary folder on the same disk as its destination. */
export interface Staged {
  output: Output;
  folder: string;
  /** The path that ffmpeg writes to. For a PNG sequence, this is a pattern. */
  file: string;
}

/** A hidden folder in `parent`, which is removed with all that was not moved out of it. */
export function stagingFolder(stack: DisposalStack, parent: string): string {
  const folder = mkdtempSync(join(parent, STAGING_PREFIX));
  removeLater(stack, folder);
  return folder;
}

export function stageOutput(
  stack: DisposalStack,
  output: Output,
  parent: string = output.destination.ancestor,
): Staged {
  try {
    const folder = stagingFolder(stack, parent);
    const file = output.destination.numbering
      ? join(folder.replaceAll('%', '%%'), '%d.png')
      : join(folder, 'video');
    return { output, folder, file };
  } catch (error) {
    throw writeFailure(output.destination.given, error);
  }
}

/** Writes a file aside, for `commitAll` to put in place. */
export async function stageFile(
  stack: DisposalStack,
  given: string,
  content: Buffer | AsyncIterable<string>,
): Promise<Delivery> {
  const { path, ancestor } = checkDestination(given, false);
  const staging = stagingFolder(stack, ancestor);
  await writeFile(join(staging, 'file'), content).catch((error) =>
    Promise.reject(writeFailure(given, error)),
  );
  return { given, staging, moves: [{ from: join(staging, 'file'), to: path }] };
}

export async function sizeOf(file: string): Promise<number> {
  return (await stat(file)).size;
}
