import { Job } from '../../system/job.js';
import { examine, lookFor, type Checklist } from './examine.js';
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
    const after = await install([...required, ...helpful], checklist, host, job);
    return after.ffmpeg.found !== undefined && after.browsers.some(({ found }) => found);
  } finally {
    await job.end();
  }
}

/** Checks only the browser that a recording would use: Chrome, unless only Firefox is installed. */
async function withOneBrowser(host: Host, job: Job): Promise<Checklist> {
  const { name = 'chrome' } = await lookFor(undefined, {}, { ...host, mayDownload: false }, job);
  return { browsers: [name] };
}
