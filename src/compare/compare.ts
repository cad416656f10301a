import { COMPARE } from '../options/compare.js';
import { ENCODING } from '../options/encoding.js';
import { flagOf, parseGroup } from '../options/parse.js';
import type { OptionsOf } from '../options/value.js';
import type { Caller } from '../play/caller.js';
import { readRequest, type FramesOptions } from '../scene/request.js';
import { UsageError } from '../system/errors.js';
import { compareRequests } from './core.js';
import type { CompareResult } from './types.js';

export interface CompareOptions extends FramesOptions, OptionsOf<typeof COMPARE> {
  /** A second input, to compare with the first in one browser. */
  other?: string | URL;
}

/** The API's way into a comparison. */
export async function compareInputs(options: CompareOptions, caller: Caller): Promise<CompareResult> {
  const ownKeys = [...Object.keys(COMPARE), 'other'];
  const first = await readRequest(options, ownKeys);
  const unused = Object.entries(options).find(
    ([name, value]) => value !== undefined && (name in ENCODING || name === 'output'),
  );
  if (unused)
    throw new UsageError(
      `${flagOf(unused[0])} does not apply to a comparison, which writes its report to --out.`,
    );
  const second =
    options.other === undefined
      ? undefined
      : await readRequest({ ...options, input: options.other }, ownKeys);
  return compareRequests(first, second, parseGroup(COMPARE, options), caller);
}
