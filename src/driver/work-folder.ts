import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Job } from '../system/job.js';
import { temporaryFolder } from '../system/temporary.js';
import type { Programs } from './programs/index.js';

/** Chrome makes a socket two levels below this folder, and a socket's path is limited to about 100 bytes. */
const LONGEST_PARENT_BYTES = 36;

/** Makes the folder for a browser's profile and temporary files. It is removed when the job ends. */
export function workFolder({ snap }: Programs, job: Job): { folder: string; env: NodeJS.ProcessEnv } {
  if (snap) {
    // A snap has a /tmp of its own, and sees no hidden folder of the home.
    const parent = join(homedir(), 'snap', snap, 'common');
    mkdirSync(parent, { recursive: true });
    return { folder: temporaryFolder(job.stack, parent), env: { TMPDIR: '/tmp' } };
  }
  const parent =
    process.platform === 'win32' ? undefined : [tmpdir(), '/tmp', '/var/tmp', '/dev/shm'].find(isUsable);
  const folder = temporaryFolder(job.stack, parent);
  return { folder, env: { TMPDIR: folder, TMP: folder, TEMP: folder, MAC_CHROMIUM_TMPDIR: folder } };
}

function isUsable(parent: string): boolean {
  try {
    accessSync(parent, constants.W_OK);
    return Buffer.byteLength(parent) <= LONGEST_PARENT_BYTES;
  } catch {
    return false;
  }
}
