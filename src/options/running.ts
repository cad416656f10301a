import { isIPv6 } from 'node:net';
import { BROWSER_NAMES, type BrowserName } from './browsers.js';
import { positiveTime } from './time-values.js';
import type { Time } from './time.js';
import {
  BadValue,
  choice,
  integer,
  many,
  switchOption,
  text,
  type OptionGroup,
  type Value,
} from './value.js';

/** Which programs do the work, and how long they may take. */
export interface RunningOptions {
  /** By default Chrome, or Firefox if there is no Chrome. */
  browser?: BrowserName;
  browserPath?: string;
  /** chromedriver or geckodriver. */
  driverPath?: string;
  ffmpegPath?: string;
  /** More arguments for the browser's command line. */
  browserArg?: string | string[];
  /** Runs Chrome without its sandbox, where the system allows none. Only for pages that you trust. */
  noSandbox?: boolean;
  /** Shows the browser's window. */
  headed?: boolean;
  /** How many browsers share a recording. By default it follows from cores, memory and length. */
  workers?: number;
  /** The URL of a Selenium Grid, whose nodes then run the browsers. */
  grid?: string;
  /** The name or address by which the Grid's nodes reach this machine. */
  proxyHost?: string;
  /** The real time allowed for each wait on the page: a load, a selector, one frame. */
  timeout?: Time;
  /** Makes any warning a failure. */
  strict?: boolean;
  /** Plays the recording a second time at another real pace, and compares the frames. */
  verify?: boolean;
}

export const browserName = choice(BROWSER_NAMES, {
  chromium: 'chrome',
  'google-chrome': 'chrome',
  'firefox-esr': 'firefox',
  webkitgtk: 'webkit',
});

const gridUrl: Value<URL> = {
  schema: text.schema,
  parse(given) {
    const typed = given instanceof URL ? given.href : text.parse(given).trim();
    const href = typed.includes('://') ? typed : `http://${typed}`;
    // It may hold a password, so it is not repeated.
    if (!/^https?:/i.test(href) || !URL.canParse(href))
      throw new BadValue('be a URL such as http://localhost:4444', undefined);
    return new URL(href);
  },
};

const hostName: Value<string> = {
  schema: text.schema,
  parse(given) {
    const host = text
      .parse(given)
      .trim()
      .replace(/^\[(.*)\]$/, '$1');
    if (!/^[\w.-]+$/.test(host) && !isIPv6(host))
      throw new BadValue('be a host name or an IP address, without a port', given);
    return host;
  },
};

export const RUNNING = {
  browser: { value: browserName, short: 'b', argument: 'name', help: 'chrome or firefox' },
  browserPath: { value: text, argument: 'file', help: "the browser's program" },
  driverPath: { value: text, argument: 'file', help: 'chromedriver or geckodriver' },
  ffmpegPath: { value: text, argument: 'file', help: 'the ffmpeg program' },
  browserArg: { value: many(text), argument: 'arg', help: "add this to the browser's command line" },
  noSandbox: switchOption('run Chrome without its sandbox; only for pages that you trust'),
  headed: switchOption("show the browser's window"),
  workers: {
    value: integer(1, 64),
    argument: 'count',
    help: 'browsers that share the recording (default: by cores, memory and length)',
  },
  grid: { value: gridUrl, argument: 'url', help: 'run the browsers on this Selenium Grid' },
  proxyHost: {
    value: hostName,
    argument: 'host',
    help: "how the Grid's nodes reach this machine (default: the address that leads to the Grid)",
  },
  timeout: {
    value: positiveTime,
    argument: 'time',
    default: 30,
    help: 'real time allowed for a load, a selector or a frame',
  },
  strict: switchOption('fail on any warning'),
  verify: switchOption('play it again at another real pace, and exit with 3 if a frame differs'),
} satisfies OptionGroup & Record<keyof RunningOptions, unknown>;
