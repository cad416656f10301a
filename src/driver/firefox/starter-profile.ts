import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { cp, mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { temporaryFolder } from '../../system/temporary.js';
import type { Programs } from '../programs/index.js';
import { thisMachine } from '../programs/machine.js';
import { ownCache } from '../programs/places.js';

/** Files that belong to one run of Firefox, and are not copied. */
const NOT_KEPT =
  /^(\.?(parent)?\.?lock|user\.js|xulstore\.json|session.*|cache2|crashes|minidumps|WebDriverBiDiServer\.json)$/;

/**
 * Copies a profile that Firefox has started once, which halves the time that it takes to start. That profile has
 * never shown a page, and is kept in the user's cache. `startOnce` makes it in a folder. Whatever fails, Firefox
 * still starts with an empty profile.
 */
export async function copyStarterProfile(
  { browserPath, version, snap }: Programs,
  profile: string,
  startOnce: (folder: string, job: Job) => Promise<void>,
  job: Job,
): Promise<void> {
  const machine = thisMachine();
  if (!version || snap || !isOwn(machine.home)) return;
  const cache = ownCache(machine);
  const prefix = `firefox-${createHash('sha256').update(browserPath).digest('hex').slice(0, 12)}-`;
  const kept = join(cache, prefix + version);
  const attempt = job.attempt();
  try {
    if (!existsSync(kept)) {
      await mkdir(cache, { recursive: true });
      const fresh = join(temporaryFolder(attempt.stack, cache), 'profile');
      job.log(`Preparing ${kept}`);
      await startOnce(fresh, attempt);
      await rename(fresh, kept);
      for (const name of await readdir(cache))
        if (name.startsWith(prefix) && name !== basename(kept))
          await rm(join(cache, name), { recursive: true, force: true });
    }
    await cp(kept, profile, { recursive: true, filter: (path) => !NOT_KEPT.test(basename(path)) });
  } catch (error) {
    job.signal.throwIfAborted();
    job.log(`Firefox starts with an empty profile: ${messageOf(error)}`);
    await rm(profile, { recursive: true, force: true });
  } finally {
    await attempt.end();
  }
}

/** Root may write to another user's home, but that user could then neither use nor remove the files. */
function isOwn(home: string): boolean {
  return existsSync(home) && statSync(home).uid === (process.getuid?.() ?? 0);
}
