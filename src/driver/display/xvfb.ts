import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Size } from '../../system/boxes.js';
import { Child } from '../../system/child.js';
import type { Job } from '../../system/job.js';
import { freeBytesIn, removeLater, temporaryFolder } from '../../system/temporary.js';
import { withDeadline } from '../../system/waiting.js';
import { BrowserLostError } from '../types.js';

export const COOKIE_KIND = 'MIT-MAGIC-COOKIE-1';
const LONGEST_START_MS = 20_000;
const MEMORY_FOLDER = '/dev/shm';

export interface Display extends Size {
  /** The variables that make a browser use this display. */
  env: NodeJS.ProcessEnv & { DISPLAY: string };
  socket: string;
  cookie: Buffer;
  /** An XWD image of the screen, which ends with the pixels as BGRX rows. */
  file: string;
}

/** Starts a virtual display that only this run can use. Throws if Xvfb does not start, and fails the job if it ends. */
export async function startDisplay(
  path: string,
  { width, height }: Size,
  needsOpenGl: boolean,
  job: Job,
): Promise<Display> {
  // The screen's file belongs in memory, because Xvfb syncs it after each change. But Docker's /dev/shm is small.
  const fitsInMemory = freeBytesIn(MEMORY_FOLDER) > 2 * width * height * 4;
  const folder = temporaryFolder(job.stack, fitsInMemory ? MEMORY_FOLDER : undefined);
  const [cookie, authority] = [randomBytes(16), join(folder, 'authority')];
  writeFileSync(authority, authorityEntry(cookie), { mode: 0o600 });
  const child = new Child(job.stack, path, [
    ...['-displayfd', '1', '-screen', '0', `${width}x${height}x24`, '-fbdir', folder, '-auth', authority],
    ...[
      '-nolisten',
      'tcp',
      '-nocursor',
      '-noreset',
      '-s',
      '0',
      ...(needsOpenGl ? [] : ['-extension', 'GLX']),
    ],
  ]);
  job.stack.defer(() => child.stop(0));
  const ready = await job.guard(
    withDeadline(child.waitForOutput(/^(\d+)\n/m), LONGEST_START_MS, () => undefined),
  );
  if (!ready) throw new Error(`Xvfb did not start: ${child.log.trim()}`);
  const socket = `/tmp/.X11-unix/X${ready[1]}`;
  // The socket is removed before Xvfb is killed, because afterwards another display may take its number.
  removeLater(job.stack, socket);
  void child.ended.then(({ how }) =>
    job.fail(
      new BrowserLostError(
        `The virtual display, Xvfb, ${how}. If nobody stopped it, the machine may be out of memory.`,
      ),
    ),
  );
  const env = {
    DISPLAY: `:${ready[1]}`,
    XAUTHORITY: authority,
    WAYLAND_DISPLAY: undefined,
    GDK_BACKEND: 'x11',
  };
  return { width, height, env, socket, cookie, file: join(folder, 'Xvfb_screen0') };
}

/** An Xauthority entry for any host and any display number, because Xvfb has yet to pick the number. */
function authorityEntry(cookie: Buffer): Buffer {
  const fields = [Buffer.alloc(0), Buffer.alloc(0), Buffer.from(COOKIE_KIND), cookie];
  return Buffer.concat([
    Buffer.of(0xff, 0xff),
    ...fields.flatMap((field) => [Buffer.of(0, field.length), field]),
  ]);
}
