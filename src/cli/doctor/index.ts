import { probeCaptureRoute } from '../../driver/index.js';
import { downloadDriver } from '../../driver/programs/downloads.js';
import type { Programs } from '../../driver/programs/index.js';
import { BROWSER_TITLES } from '../../options/browsers.js';
import { Job } from '../../system/job.js';
import { abortError } from '../../system/waiting.js';
import { attempt, examine, type Checklist, type Findings } from './examine.js';
import { thisHost, type Host } from './host.js';
import { install } from './install.js';
import { needsOf } from './needs.js';
import { describeBrowser, describeTools, DRIVERS, row } from './report.js';

export interface DoctorOptions extends Checklist {
  install: boolean;
  /** Stops the test start of a browser. A running installation is left to finish. */
  signal?: AbortSignal;
}

/** Shows what is installed and starts each browser. Resolves to 0 if ffmpeg and a browser work, else 2. */
export async function runDoctor(options: DoctorOptions, host: Host = thisHost()): Promise<number> {
  const job = new Job();
  try {
    const findings = await (options.install ? mend : examine)(options, host, job);
    for (const line of describeTools(findings)) host.say(line);
    let hasBrowser = false;
    for (const browser of findings.browsers) {
      for (const line of await describeBrowser(browser, host, job)) host.say(line);
      if (browser.found && (await showCaptureRoute(browser.found, host, options.signal))) hasBrowser = true;
    }
    const isReady = hasBrowser && findings.ffmpeg.found !== undefined;
    host.say(
      isReady ? '\nReady to record.' : '\nNot ready: recording needs ffmpeg and one browser that starts.',
    );
    return isReady ? 0 : 2;
  } finally {
    await job.end();
  }
}

async function mend(checklist: Checklist, host: Host, job: Job): Promise<Findings> {
  const before = await examine(checklist, host, job);
  const { required, helpful } = needsOf(before, checklist, host);
  const needs = [...required, ...helpful];
  const after = needs.length > 0 ? await install(needs, checklist, host, job) : before;

  if (checklist.driverPath || !host.mayDownload) return after;
  const lackingDriver = after.browsers.flatMap(({ found }) => (found && !found.driverPath ? [found] : []));
  for (const programs of lackingDriver) {
    const { browser } = programs;
    host.say(`Downloading ${DRIVERS[browser]}. ${BROWSER_TITLES[browser]} also records without it.`);
    if (!(await downloadDriver(programs, host, job))) host.say('The download failed.');
  }
  return lackingDriver.length > 0 ? examine(checklist, host, job) : after;
}

/** Uses a job of its own, so that one browser's crash does not stop the check of the others. */
async function showCaptureRoute(programs: Programs, host: Host, signal?: AbortSignal): Promise<boolean> {
  const job = new Job({ signal });
  const { found, problem } = await attempt(probeCaptureRoute(programs, job));
  await job.end();
  if (signal?.aborted) throw abortError(signal);
  host.say(row('  capture', found ?? `does not work: ${problem}`));
  return found !== undefined;
}
