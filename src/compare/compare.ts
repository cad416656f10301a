import { COMPARE, type ComparisonOptions } from '../options/compare.js';
import { ENCODING } from '../options/encoding.js';
import { flagOf, parseGroup } from '../options/parse.js';
import type { FramesOptions, RecordOptions, Request } from '../record/request.js';
import { UsageError } from '../system/errors.js';
import { compareRequests } from './core.js';
import type { CompareResult } from './types.js';

export interface CompareOptions extends FramesOptions, ComparisonOptions {
  /** A second input, to compare with the first in one browser. */
  other?: string | URL;
}

/** Checks the options of one input. `otherKeys` are not its concern. */
type RequestReader = (options: RecordOptions, otherKeys: string[]) => Promise<Request>;

/** The API's way into a comparison. */
export async function compareInputs(options: CompareOptions, read: RequestReader): Promise<CompareResult> {
  const ownKeys = [...Object.keys(COMPARE), 'other'];
  const first = await read(options, ownKeys);
  const unused = Object.entries(options).find(
    ([name, value]) => value !== undefined && (name in ENCODING || name === 'output'),
  );
  if (unused)
    throw new UsageError(
      `${flagOf(unused[0])} does not apply to a comparison, which writes its report to --out.`,
    );
  const second =
    options.other === undefined ? undefined : await read({ ...options, input: options.other }, ownKeys);
  // One server serves both inputs.
  return compareRequests(
    first,
    second && { ...second, startServer: undefined },
    parseGroup(COMPARE, options),
    options,
  );
}
