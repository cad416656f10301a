import { Child } from '../system/child.js';
import type { Job } from '../system/job.js';
import { BrowserLostError } from './types.js';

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
export async function launch({ name, path, args, folder, env, ready }: Launch, job: Job): Promise<string> {
  const child = new Child(job.stack, path, args, {
    env: { ...process.env, TMPDIR: folder, TMP: folder, TEMP: folder, ...env },
  });
  // The profile is thrown away, so there is nothing for it to save.
  job.stack.defer(() => child.stop(0));
  let isReady = false;
  const failed = child.ended.then(({ how }) => {
    const lastWords = isReady ? '' : ` ${child.log.trim().split('\n').slice(-3).join(' ')}`.trimEnd();
    job.fail(new BrowserLostError(`${name} ${how}.${lastWords} "pagereel doctor" checks the installation.`));
  });
  const match = await job.guard(child.waitForOutput(ready));
  if (!match) await job.guard(failed);
  isReady = true;
  return match?.[1] ?? '';
}
