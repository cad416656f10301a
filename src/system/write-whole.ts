import { randomBytes } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, RecordingError } from './errors.js';

/** Writes to a temporary file and renames it, so that `path` is never left half written. */
export async function writeWhole(path: string, content: Buffer): Promise<void> {
  const draft = join(dirname(path), `.pagereel-${randomBytes(6).toString('hex')}`);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, content);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw new RecordingError(
      `Cannot write "${path}": ${messageOf(error)}. Check the folder, and that the disk has room.`,
      { cause: error },
    );
  }
}
