import type { Job } from '../../system/job.js';
import { identify } from './identify.js';
import type { Machine } from './machine.js';
import { firefoxes, geckodrivers } from './places.js';
import { snapOf } from './snap.js';
import type { Program, Programs, Wanted } from './types.js';

/** Firefox, with a geckodriver if one is at hand. Undefined if there is no Firefox. */
export async function findFirefox(wanted: Wanted, machine: Machine, job: Job): Promise<Programs | undefined> {
  const [browser, driver] = await Promise.all([
    wanted.browser ?? firstThatRuns(firefoxes(machine), machine, job),
    wanted.driver ?? firstThatRuns(geckodrivers(machine), machine, job),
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
  for (const path of paths) {
    const program = await identify(path, machine, job);
    if (!program.failure) return program;
  }
  return undefined;
}
