import type { Job } from '../../system/job.js';
import { BrokenProgramError, thoseThatRun } from './identify.js';
import type { Machine } from './machine.js';
import { firefoxes, geckodrivers } from './places.js';
import { snapOf } from './snap.js';
import type { Program, Programs, Wanted } from './types.js';

/** Firefox, with a geckodriver if one is at hand. Undefined if there is no Firefox. */
export async function findFirefox(wanted: Wanted, machine: Machine, job: Job): Promise<Programs | undefined> {
  const [browser, driver] = await Promise.all([
    wanted.browser ?? firstThatRuns(firefoxes(machine), machine, job),
    wanted.driver ??
      firstThatRuns(geckodrivers(machine), machine, job).catch((error: unknown) => {
        if (!(error instanceof BrokenProgramError)) throw error;
      }),
  ]);
  if (!browser) return undefined;
  const snap = snapOf(browser.path);
  // geckodriver cannot start a snap's launcher, and a snap's geckodriver can start nothing else. Firefox then
  // runs without one.
  const isUsable = driver && driver !== 'none' && !snap && !snapOf(driver.path);
  return {
    browser: 'firefox',
    browserPath: browser.path,
    version: browser.version,
    isHeadlessShell: false,
    driverPath: isUsable ? driver.path : undefined,
    ...(snap && { snap }),
  };
}

async function firstThatRuns(paths: string[], machine: Machine, job: Job): Promise<Program | undefined> {
  for await (const program of thoseThatRun(paths, machine, job)) return program;
  return undefined;
}
