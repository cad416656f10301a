import { BROWSER_NAMES, type BrowserName } from '../../options/browsers.js';
import { findBrowser, type Programs } from '../../driver/programs/index.js';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { examineFonts, type Fonts } from './fonts.js';
import type { Host } from './host.js';

export interface Checklist {
  browsers?: BrowserName[];
  browserPath?: string;
  driverPath?: string;
  ffmpegPath?: string;
}

export type Finding<Found> = { found: Found; problem?: undefined } | { found?: undefined; problem: string };
export type BrowserFinding = Finding<Programs> & { name: BrowserName | undefined };

export interface Findings {
  browsers: BrowserFinding[];
  ffmpeg: Finding<{ path: string; version: string }>;
  fonts: Fonts;
}

/** Looks at what is installed. It downloads nothing and opens no browser. */
export async function examine(checklist: Checklist, host: Host, job: Job): Promise<Findings> {
  const offline = { ...host, mayDownload: false };
  const [browsers, ffmpeg, fonts] = await Promise.all([
    Promise.all(browsersOf(checklist).map((name) => lookFor(name, checklist, offline, job))),
    attempt(host.findFfmpeg(checklist.ffmpegPath)),
    examineFonts(host),
  ]);
  // WebKit is optional, so report it as missing only if it was asked for.
  const isWanted = ({ name, found }: BrowserFinding): boolean =>
    name !== 'webkit' || Boolean(found) || browsers.length === 1;
  return { browsers: browsers.filter(isWanted), ffmpeg, fonts };
}

export async function lookFor(
  browser: BrowserName | undefined,
  { browserPath, driverPath }: Checklist,
  host: Host,
  job: Job,
): Promise<BrowserFinding> {
  const finding = await attempt(findBrowser({ browser, browserPath, driverPath, headed: false }, job, host));
  return { ...finding, name: finding.found?.browser ?? browser };
}

export async function attempt<Found>(work: Promise<Found>): Promise<Finding<Found>> {
  try {
    return { found: await work };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** A given path names a single browser. `undefined` means that the path decides which one. */
function browsersOf({ browsers, browserPath, driverPath }: Checklist): Array<BrowserName | undefined> {
  if (browsers?.length === 1) return browsers;
  return (browserPath ?? driverPath) ? [undefined] : BROWSER_NAMES;
}
