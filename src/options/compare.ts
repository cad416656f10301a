import type { BrowserName } from './browsers.js';
import { browserName, RUNNING } from './running.js';
import {
  BadValue,
  many,
  option,
  path,
  readDecimal,
  switchOption,
  text,
  type OptionGroup,
  type Parsed,
  type Value,
} from './value.js';

const WANTED = 'name two browsers, as in chrome,firefox, or all three';

const browsers: Value<BrowserName[], string | BrowserName[]> = {
  schema: { anyOf: [text.schema, { type: 'array', items: browserName.schema, minItems: 1, maxItems: 3 }] },
  parse(given) {
    const names: unknown = typeof given === 'string' ? given.trim().split(/\s*,\s*|\s+/) : given;
    if (!Array.isArray(names) || names.length < 1 || names.length > 3) throw new BadValue(WANTED, given);
    const parsed = names.map((name) => browserName.parse(name));
    if (parsed.length === 3 && new Set(parsed).size < 3) throw new BadValue(WANTED, given);
    return parsed;
  },
};

const share: Value<number, number | string> = {
  schema: { type: ['number', 'string'] },
  parse(given) {
    const percent = typeof given === 'string' ? /^(.*)%\s*$/.exec(given)?.[1] : undefined;
    const number = percent === undefined ? readDecimal(given) : readDecimal(percent) / 100;
    if (!(number >= 0 && number <= 1))
      throw new BadValue('be between 0 and 1, or a percentage such as 5%', given);
    return number;
  },
};

export const COMPARE = {
  browsers: option(
    browsers,
    'a,b',
    'compare these two or three, or each with its own --baseline (default: chrome,firefox)',
  ),
  out: option(path, 'folder', 'where the report goes (default: recordings/<name>-comparison)', {
    short: 'o',
  }),
  threshold: option(share, 'share', 'how far apart colours may be, from 0 to 1, or a percentage', {
    default: 0,
  }),
  ignore: option(many(text), 'selector', "do not compare this element's pixels"),
  baseline: option(path, 'folder', 'compare with the recording stored here'),
  updateBaseline: switchOption('store the input as the baseline, instead of comparing'),
} satisfies OptionGroup;

/** The options of a run of many inputs. */
export const EACH = {
  storybook: option(text, 'url or folder', 'compare each story of this running or built Storybook'),
  project: option(path, 'file', 'take the scenes of this project (default with no inputs: pagereel.yaml)'),
  workers: {
    ...RUNNING.workers,
    help: "with many inputs, browsers at work at once (default: by cores, or a Grid's free slots)",
  },
} satisfies OptionGroup;

export type CompareSettings = Parsed<typeof COMPARE>;
export type EachSettings = Parsed<typeof EACH>;
