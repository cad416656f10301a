import { findBrowser } from '../../driver/programs/index.js';
import { Job } from '../../system/job.js';
import { attempt, canRecord, examine, type Checklist } from './examine.js';
import { mayInstallUnasked, thisHost, type Host } from './host.js';
import { install } from './install.js';
import { needsOf } from './needs.js';

/**
 * Installs what `npm start` (one browser) or `npm test` (Chrome and Firefox) needs, and prints nothing if all is there.
 * Resolves to whether the machine can record.
 */
export async function setUp(browsers: 'one' | 'both', host: Host = thisHost()): Promise<boolean> {
  const job = new Job();
  try {
    const checklist = browsers === 'both' ? {} : await withOneBrowser(host, job);
    const findings = await examine(checklist, host, job);
    const { required, helpful } = needsOf(findings, checklist, host);
    // Do not ask about optional packages at every start.
    if (required.length === 0 && (helpful.length === 0 || !mayInstallUnasked(host))) return true;
    return canRecord(await install([...required, ...helpful], checklist, host, job));
  } finally {
    await job.end();
  }
}

/** Checks only the browser that a recording would use: Chrome, unless only Firefox is installed. */
async function withOneBrowser(host: Host, job: Job): Promise<Checklist> {
  const request = { browser: undefined, browserPath: undefined, driverPath: undefined, headed: false };
  const { found } = await attempt(findBrowser(request, job, { ...host, mayDownload: false }));
  return { browsers: [found?.browser ?? 'chrome'] };
}
