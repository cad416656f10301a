import { Child } from '../system/child.js';
import type { Job } from '../system/job.js';
import { BrowserLostError } from './types.js';

// chromedriver picks a port that is free on IPv6, and gives up if the same number is taken on IPv4.
const PORT_TAKEN = /port not available|address (already )?in use/i;
const MOST_STARTS = 30;

export interface Launch {
  /** How messages name the program. */
  name: string;
  path: string;
  args: string[];
  /** Where it and its children keep their temporary files. */
  folder: string;
  env?: NodeJS.ProcessEnv;
  /** What it prints when it listens; the first group is the result. */
  ready: RegExp;
}

/** Starts a driver or a browser, and fails the job if it ends before the job does. */
export async function launch({ name, ready, ...program }: Launch, job: Job): Promise<string> {
  for (let starts = 1; ; starts++) {
    const child = start(program, job);
    const match = await job.guard(child.waitForOutput(ready));
    if (!match && PORT_TAKEN.test(child.log) && starts < MOST_STARTS) {
      job.log(`${name} found its port taken, and is started again`);
      await child.stop(0);
      job.signal.throwIfAborted();
      continue;
    }
    const failed = child.ended.then(({ how }) => {
      const lastWords = match ? '' : ` ${child.log.trim().split('\n').slice(-3).join(' ')}`.trimEnd();
      job.fail(
        new BrowserLostError(`${name} ${how}.${lastWords} "pagereel doctor" checks the installation.`),
      );
    });
    if (!match) await job.guard(failed);
    return match?.[1] ?? '';
  }
}

function start({ path, args, folder, env }: Omit<Launch, 'name' | 'ready'>, job: Job): Child {
  const child = new Child(job.stack, path, args, {
    env: { ...process.env, TMPDIR: folder, TMP: folder, TEMP: folder, ...env },
  });
  // The profile is thrown away, so there is nothing for it to save.
  job.stack.defer(() => child.stop(0));
  return child;
}
