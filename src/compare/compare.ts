// The API's ways into a comparison.
import { COMPARE, EACH } from '../options/compare.js';
import { ENCODING } from '../options/encoding.js';
import { flagOf, parseGroup, parseOption } from '../options/parse.js';
import { many, text, type OptionsOf } from '../options/value.js';
import type { Caller } from '../play/caller.js';
import { readRequest, type FramesOptions } from '../scene/request.js';
import { UsageError } from '../system/errors.js';
import { Secrets } from '../system/secrets.js';
import { browsersFor } from './baseline/places.js';
import { compareRequests } from './core.js';
import { listEntries } from './many/list-entries.js';
import { compareEntries, type CompareEachResult } from './many/many.js';
import type { CompareResult } from './types.js';

export interface CompareOptions extends FramesOptions, OptionsOf<typeof COMPARE> {
  /** A second input, to compare with the first in one browser. */
  other?: string | URL;
}

export interface CompareEachOptions
  extends Omit<CompareOptions, 'input' | 'other' | 'workers'>, OptionsOf<typeof EACH> {
  /** Pages, scene files or patterns. By default the project's scenes. With `storybook` or `project`, they pick among its stories or scenes. */
  inputs?: string | URL | Array<string | URL>;
}

export async function compareInputs(options: CompareOptions, caller: Caller): Promise<CompareResult> {
  const ownKeys = [...Object.keys(COMPARE), 'other'];
  const first = await readRequest(options, ownKeys);
  refuseEncoding(options);
  const second =
    options.other === undefined
      ? undefined
      : await readRequest({ ...options, input: options.other }, ownKeys);
  const comparison = parseGroup(COMPARE, options);
  if (!second && (await browsersFor(first, comparison)).length > 0)
    throw new UsageError(
      'A baseline for each browser gives a result for each. Call compareEach, or name one browser.',
    );
  return compareRequests(first, second, comparison, caller);
}

export async function compareEachInput(given: CompareEachOptions, outer: Caller): Promise<CompareEachResult> {
  refuseEncoding(given);
  if ('input' in given || 'other' in given) throw new UsageError('compareEach takes its inputs as "inputs".');
  // A list that came out empty must not stand for the whole project.
  if (Array.isArray(given.inputs) && given.inputs.length === 0)
    throw new UsageError('"inputs" is empty, so there is nothing to compare.');
  const typed = [given.inputs ?? []].flat().map((input) => (input instanceof URL ? input.href : input));
  const inputs = parseOption('inputs', { value: many(text), help: '' }, typed) as string[];
  const ownKeys = [
    ...Object.keys({ ...COMPARE, ...EACH }),
    'inputs',
    'signal',
    'onProgress',
    'onWarning',
    'onLog',
  ];
  const options = Object.fromEntries(
    Object.entries(given).filter(([name, value]) => value !== undefined && !ownKeys.includes(name)),
  );
  const comparison = parseGroup(COMPARE, given);
  const secrets = new Secrets();
  const sources = { ...parseGroup(EACH, given), browsers: comparison.browsers, inputs, options, secrets };
  const caller: Caller = {
    ...outer,
    redact: (words) => secrets.hide(words),
    asWritten: (words) => secrets.asWritten(words),
  };
  return compareEntries(
    () => listEntries(sources, caller),
    { ...comparison, workers: sources.workers },
    caller,
  );
}

function refuseEncoding(options: object): void {
  const unused = Object.entries(options).find(
    ([name, value]) => value !== undefined && (name in ENCODING || name === 'output'),
  );
  if (unused)
    throw new UsageError(
      `${flagOf(unused[0])} does not apply to a comparison, which writes its report to --out.`,
    );
}
