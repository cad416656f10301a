import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Job } from '../system/job.js';
import { freeBytesIn, temporaryFolder } from '../system/temporary.js';
import { ownHome } from './own-home.js';
import type { Programs } from './programs/index.js';

/** Chrome makes a socket two levels below this folder, and a socket's path is limited to about 100 bytes. */
const LONGEST_PARENT_BYTES = 36;
/** About what a new profile of Firefox takes. */
const LEAST_FREE_BYTES = 50e6;

/** Makes the folder for a browser's profile, home and temporary files. It is removed when the job ends. */
export function workFolder(
  { snap }: Programs,
  isHeaded: boolean,
  job: Job,
): { folder: string; env: NodeJS.ProcessEnv } {
  if (snap) {
    // A snap has a /tmp of its own, and sees no hidden folder of the home.
    const parent = join(homedir(), 'snap', snap, 'common');
    mkdirSync(parent, { recursive: true });
    return { folder: temporaryFolder(job.stack, parent), env: { TMPDIR: '/tmp' } };
  }
  const parent =
    process.platform === 'win32' ? undefined : [tmpdir(), '/tmp', '/var/tmp', '/dev/shm'].find(isUsable);
  const folder = temporaryFolder(job.stack, parent);
  const temporary = { TMPDIR: folder, TMP: folder, TEMP: folder, MAC_CHROMIUM_TMPDIR: folder };
  return { folder, env: { ...temporary, ...ownHome(folder, isHeaded) } };
}

function isUsable(parent: string): boolean {
  try {
    accessSync(parent, constants.W_OK);
    return Buffer.byteLength(parent) <= LONGEST_PARENT_BYTES && freeBytesIn(parent) >= LEAST_FREE_BYTES;
  } catch {
    return false;
  }
}
