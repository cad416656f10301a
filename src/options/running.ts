import { isIPv6 } from 'node:net';
import { WARNING_CODES, type WarningCode } from '../system/warnings.js';
import { BROWSER_NAMES } from './browsers.js';
import { didYouMean } from './suggest.js';
import { positiveTime } from './time-values.js';
import {
  BadValue,
  choice,
  integer,
  many,
  option,
  switchOption,
  text,
  textOfForm,
  type OptionGroup,
  type Value,
} from './value.js';

export const browserName = choice(BROWSER_NAMES, {
  chromium: 'chrome',
  'google-chrome': 'chrome',
  'firefox-esr': 'firefox',
  webkitgtk: 'webkit',
});

const gridUrl: Value<string> = {
  schema: text.schema,
  parse(given) {
    const typed = given instanceof URL ? given.href : text.parse(given).trim();
    const href = typed.includes('://') ? typed : `http://${typed}`;
    // The URL may hold a password, so the message does not repeat it.
    if (!/^https?:/i.test(href) || !URL.canParse(href))
      throw new BadValue('be a URL such as http://localhost:4444', undefined);
    return new URL(href).href;
  },
};

const hostName = textOfForm('be a host name or an IP address, without a port', (typed) => {
  const host = typed.trim().replace(/^\[(.*)\]$/, '$1');
  return /^[\w.-]+$/.test(host) || isIPv6(host) ? host : undefined;
});

const warningCodes: Value<WarningCode[], WarningCode | WarningCode[]> & { repeats: true } = {
  repeats: true,
  schema: { anyOf: [many(choice(WARNING_CODES)).schema, { type: 'string', pattern: ',' }] },
  parse(given) {
    const names = many(text).parse(given).join(',');
    return (names.match(/[^,\s]+/g) ?? []).map((name) => {
      const code = WARNING_CODES.find((each) => each === name.toLowerCase());
      if (code) return code;
      const advice = didYouMean(name, WARNING_CODES).trim() || 'docs/warnings.md lists them';
      throw new BadValue(`be the code of a warning, such as request-failed (${advice})`, name);
    });
  },
};

export const RUNNING = {
  browser: option(browserName, 'name', 'chrome, firefox or webkit', { short: 'b' }),
  browserPath: option(text, 'file', "the browser's program"),
  driverPath: option(text, 'file', 'chromedriver or geckodriver'),
  ffmpegPath: option(text, 'file', 'the ffmpeg program'),
  browserArg: option(many(text), 'arg', "add this to the browser's command line"),
  noSandbox: switchOption('run Chrome without its sandbox; only for pages that you trust'),
  headed: switchOption("show the browser's window"),
  workers: option(
    integer(1, 64),
    'count',
    'browsers that share the recording (default: by cores, memory and length)',
  ),
  grid: option(gridUrl, 'url', 'run the browsers on this Selenium Grid'),
  proxyHost: option(
    hostName,
    'host',
    "how the Grid's nodes reach this machine (default: the address that leads to the Grid)",
  ),
  timeout: option(positiveTime, 'time', 'real time allowed for a load, a selector or a frame', {
    default: 30,
  }),
  strict: switchOption('fail on any warning'),
  allow: option(warningCodes, 'code', 'let warnings with this code pass --strict'),
  verify: switchOption('play it again at another real pace, and exit with 3 if a frame differs'),
} satisfies OptionGroup;
