import { mkdtempSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { DisposalStack } from '../../system/disposal.js';
import { removeLater } from '../../system/temporary.js';
import type { Output } from '../types.js';
import { STAGING_PREFIX } from './destination.js';
import { writeFailure } from './file-error.js';

/** An unfinished output, in a temporary folder on the same disk as its destination. */
export interface Staged {
  output: Output;
  folder: string;
  /** The path that ffmpeg writes to. For a PNG sequence, this is a pattern. */
  file: string;
}

export function stageOutput(
  stack: DisposalStack,
  output: Output,
  parent: string = output.destination.ancestor,
): Staged {
  try {
    const folder = mkdtempSync(join(parent, STAGING_PREFIX));
    removeLater(stack, folder);
    const file = output.destination.numbering
      ? join(folder.replaceAll('%', '%%'), '%d.png')
      : join(folder, 'video');
    return { output, folder, file };
  } catch (error) {
    throw writeFailure(output.destination.given, error);
  }
}

export async function sizeOf(file: string): Promise<number> {
  return (await stat(file)).size;
}
