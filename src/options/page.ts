import { validateHeaderName, validateHeaderValue } from 'node:http';
import { functionSource } from './function-source.js';
import { time } from './time-values.js';
import {
  BadValue,
  choice,
  many,
  option,
  path,
  switchOption,
  text,
  textOfForm,
  type OptionGroup,
  type Value,
} from './value.js';

export interface SwapRule {
  glob: string;
  /** A file, or `mock:` and the name of a stand-in. */
  replacement: string;
}

export interface LatencyRule {
  /** Undefined for every `fetch` and XHR. */
  glob: string | undefined;
  ms: number | 'real';
}

export interface NamedValue {
  name: string;
  value: string;
}

const swap = textOfForm('be like "**/player.js=my-player.js"', (typed): SwapRule | undefined => {
  // Split at the last "=", because a URL's query has its own.
  const [, glob, replacement] = /^(.+)=([^=]+)$/s.exec(typed) ?? [];
  return glob && replacement ? { glob, replacement } : undefined;
});

const latency: Value<LatencyRule, string | number> = {
  schema: time.schema,
  parse(given) {
    const [, glob, amount = ''] = /^(?:(.+)=)?([^=]*)$/s.exec(text.parse(given).trim()) ?? [];
    if (/^\s*real$/i.test(amount)) return { glob, ms: 'real' };
    // A time without a unit is in seconds, and nobody means five minutes by 300.
    if (Number(amount) >= 60) throw new BadValue(`have a unit, as in ${amount.trim()}ms`, given);
    try {
      return { glob, ms: Math.round(time.parse(amount) * 1e6) / 1e3 };
    } catch {
      throw new BadValue('be like 300ms, "/api/**=300ms" or real', given);
    }
  },
};

/** These hold credentials, so a mistake is reported without repeating the value. */
function namedValue(pattern: RegExp, expectation: string): Value<NamedValue, string> {
  return {
    schema: text.schema,
    parse(given) {
      const [, name = '', value = ''] = (typeof given === 'string' ? pattern.exec(given.trim()) : null) ?? [];
      const asSent = Buffer.from(value).toString('latin1');
      try {
        validateHeaderName(name);
        validateHeaderValue(name, asSent);
      } catch {
        throw new BadValue(expectation, undefined);
      }
      return { name, value: asSent };
    },
  };
}

const header = namedValue(/^([^:]*[^:\s])\s*:\s*(?!\s)(.*)$/, 'be like "Name: value", on one line');
const cookie = namedValue(/^([^=]*[^=\s])\s*=\s*(?!\s)(.*)$/, 'be like "name=value", on one line');

const scriptOrFunction: Value<string, string | ((time: number, frame: number) => unknown)> = {
  schema: text.schema,
  parse: (given) => functionSource(given) ?? text.parse(given),
};

export const PAGE = {
  swap: option(many(swap), 'url-glob=file', 'answer with a file, or with mock:popcorn'),
  block: option(many(text), 'url-glob', 'make matching requests fail'),
  inject: option(many(path), 'file', 'add a .js or .css file to the page'),
  onFrame: option(scriptOrFunction, 'js', 'a script or its file, run before each frame with `time`'),
  waitFor: option(many(text), 'target', 'before recording, wait until this is visible'),
  click: option(many(text), 'target', 'before recording, click this'),
  hide: option(many(text), 'selector', 'hide this, after the waits and clicks'),
  header: option(many(header), 'name: value', "send a header to the input's origin"),
  cookie: option(many(cookie), 'name=value', "give the input's origin a cookie"),
  root: option(path, 'folder', "serve local files from here (default: the input's folder)"),
  insecure: switchOption('accept any TLS certificate'),
  storageState: option(path, 'file', "start with the cookies and local storage in Playwright's file"),
  saveHar: option(path, 'file', 'save what sites answer, as HAR'),
  har: option(path, 'file', 'answer from a HAR file, with no network'),
  harMocks: option(path, 'file', "answer what a Playwright test's routes answered, and nothing else"),
  latency: option(
    many(latency),
    'time',
    'page time for each fetch and XHR, "url-glob=time" for any request, or real',
  ),
  streams: option(
    choice(['paced', 'instant']),
    'mode',
    "paced (the default) at the server's speed, or instant if they end",
  ),
  anyStatus: switchOption('record a page that is served with an error status'),
  allowLocalNetwork: switchOption('let a public page read local and private addresses'),
} satisfies OptionGroup;
