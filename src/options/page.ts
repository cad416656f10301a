import { validateHeaderName, validateHeaderValue } from 'node:http';
import { functionSource } from './function-source.js';
import {
  BadValue,
  many,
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

export interface NamedValue {
  name: string;
  value: string;
}

const swap = textOfForm('be like "**/player.js=my-player.js"', (typed): SwapRule | undefined => {
  // Split at the last "=", because a URL's query has its own.
  const [, glob, replacement] = /^(.+)=([^=]+)$/s.exec(typed) ?? [];
  return glob && replacement ? { glob, replacement } : undefined;
});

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

const header = namedValue(/^([^:]+?)\s*:\s*(.*)$/, 'be like "Name: value", on one line');
const cookie = namedValue(/^([^=]+?)\s*=\s*(.*)$/, 'be like "name=value", on one line');

const scriptOrFunction: Value<string, string | ((time: number, frame: number) => unknown)> = {
  schema: text.schema,
  parse: (given) => functionSource(given) ?? text.parse(given),
};

export const PAGE = {
  swap: { value: many(swap), argument: 'url-glob=file', help: 'answer with a file, or with mock:popcorn' },
  block: { value: many(text), argument: 'url-glob', help: 'make matching requests fail' },
  inject: { value: many(path), argument: 'file', help: 'add a .js or .css file to the page' },
  onFrame: {
    value: scriptOrFunction,
    argument: 'js',
    help: 'a script or its file, run before each frame with `time`',
  },
  waitFor: { value: many(text), argument: 'selector', help: 'before recording, wait until this is visible' },
  click: { value: many(text), argument: 'selector', help: 'before recording, click this' },
  hide: { value: many(text), argument: 'selector', help: 'hide this, after the waits and clicks' },
  header: { value: many(header), argument: 'name: value', help: "send a header to the input's origin" },
  cookie: { value: many(cookie), argument: 'name=value', help: "give the input's origin a cookie" },
  root: {
    value: path,
    argument: 'folder',
    help: "serve local files from here (default: the input's folder)",
  },
  insecure: switchOption('accept any TLS certificate'),
  storageState: {
    value: path,
    argument: 'file',
    help: "start with the cookies and local storage in Playwright's file",
  },
  saveHar: { value: path, argument: 'file', help: 'save what sites answer, as HAR' },
  har: { value: path, argument: 'file', help: 'answer from a HAR file, with no network' },
  anyStatus: switchOption('record a page that is served with an error status'),
  allowLocalNetwork: switchOption('let a public page read local and private addresses'),
} satisfies OptionGroup;
