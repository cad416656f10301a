import type { BrowserName } from '../../options/browsers.js';
import { headlessShells, xvfbs } from '../../driver/programs/places.js';
import type { BrowserFinding, Checklist, Findings } from './examine.js';
import type { Host } from './host.js';

/** Everything that can be missing, with the description that the user sees. */
export const NEEDS = {
  chrome: 'Google Chrome or Chromium',
  headlessShell: "Chrome's headless shell, which records faster",
  firefox: 'Firefox',
  webkit: "WebKitGTK with its WebDriver, and GStreamer's libav plug-in",
  xvfb: 'Xvfb, with which Chrome records faster and Firefox has WebGL',
  ffmpeg: 'ffmpeg 4.4 or newer',
  fonts: 'fontconfig, and the Liberation, DejaVu and Noto Color Emoji fonts',
} satisfies Record<BrowserName, string> & Record<string, string>;

export type Need = keyof typeof NEEDS;

export interface Needs {
  required: Need[];
  /** Recording works without these. */
  helpful: Need[];
}

/** What is missing and could be installed. Installing cannot fix a path that the user gave. */
export function needsOf({ browsers, ffmpeg, fonts }: Findings, checklist: Checklist, host: Host): Needs {
  const needs: Needs = { required: [], helpful: [] };
  for (const browser of checklist.browserPath ? [] : browsers) {
    needs[browser.found ? 'helpful' : 'required'].push(...needsOfBrowser(browser, host));
  }
  const lacksXvfb = host.platform === 'linux' && !checklist.browserPath && xvfbs(host).length === 0;
  if (lacksXvfb && !browsers.every(({ found }) => found?.snap)) needs.helpful.push('xvfb');
  if (!ffmpeg.found && !checklist.ffmpegPath) needs.required.push('ffmpeg');
  if (fonts.lacking.length > 0) needs[fonts.hasAny ? 'helpful' : 'required'].push('fonts');
  return needs;
}

function needsOfBrowser({ name, found }: BrowserFinding, host: Host): Need[] {
  if (!found) return name ? [name] : [];
  return name === 'chrome' && headlessShells(host).length === 0 ? ['headlessShell'] : [];
}
