import { positiveTime } from './time-values.js';
import type { Time } from './time.js';
import { choice, switchOption, text, type OptionGroup } from './value.js';

export type BrowserName = 'chrome' | 'firefox';

/** Which programs do the work, and how patiently. */
export interface RunningOptions {
  /** By default Chrome, or Firefox if there is no Chrome. */
  browser?: BrowserName;
  browserPath?: string;
  /** chromedriver or geckodriver. */
  driverPath?: string;
  ffmpegPath?: string;
  /** Shows the browser's window. */
  headed?: boolean;
  /** The real time allowed for each wait on the page: a load, a selector, one frame. */
  timeout?: Time;
  /** Makes any warning a failure. */
  strict?: boolean;
}

export const browserName = choice(['chrome', 'firefox'], {
  chromium: 'chrome',
  'google-chrome': 'chrome',
  'firefox-esr': 'firefox',
});

export const RUNNING = {
  browser: { value: browserName, short: 'b', argument: 'name', help: 'chrome or firefox' },
  browserPath: { value: text, argument: 'file', help: "the browser's program" },
  driverPath: { value: text, argument: 'file', help: 'chromedriver or geckodriver' },
  ffmpegPath: { value: text, argument: 'file', help: 'the ffmpeg program' },
  headed: switchOption("show the browser's window"),
  timeout: {
    value: positiveTime,
    argument: 'time',
    default: 30,
    help: 'real time allowed for a load, a selector or a frame',
  },
  strict: switchOption('fail on any warning'),
} satisfies OptionGroup & Record<keyof RunningOptions, unknown>;
