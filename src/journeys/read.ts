import { isTrace } from '../proxy/index.js';
import { Archive, isArchive, LARGEST_ARCHIVE_BYTES } from '../system/archive.js';
import { UsageError } from '../system/errors.js';
import { shellPath } from '../system/shell.js';
import { parseUserJson, readUserBytes } from '../system/user-files.js';
import { LARGEST_FLOW_BYTES, SOURCE_CODE } from './file-kinds.js';
import type { Journey } from './journey.js';
import { journeyOfTrace } from './playwright/trace.js';
import { journeyOfFlow } from './recorder/flow.js';

/** Reads a Playwright trace or a flow of Chrome's Recorder. */
export async function readJourney(path: string): Promise<Journey> {
  if (SOURCE_CODE.test(path))
    throw new UsageError(
      `"${path}" is source code, and pagereel plays a test's trace. To get one: npx playwright test ${shellPath(path)} --trace on\n` +
        'Then pass the trace.zip that it writes under test-results. From the Recorder, export the flow as JSON.',
    );
  const isFlow = /\.json$/i.test(path);
  const flag = isFlow ? 'a flow' : 'a trace';
  const bytes = await readUserBytes(flag, path, isFlow ? LARGEST_FLOW_BYTES : LARGEST_ARCHIVE_BYTES);
  const journey = isFlow
    ? journeyOfFlow(path, parseUserJson(flag, path, bytes))
    : await readTrace(path, bytes);
  if (!journey.hasInput)
    throw new UsageError(
      `"${path}" loads no web page, so there is nothing to record. ${isFlow ? 'Add a navigate step to it' : 'Start the trace before page.goto()'}.`,
    );
  return journey;
}

async function readTrace(path: string, bytes: Buffer): Promise<Journey> {
  if (!isArchive(bytes))
    throw new UsageError(
      `"${path}" is neither a Playwright trace, which is a zip archive, nor a Recorder flow, whose name ends in .json.`,
    );
  const archive = await Archive.open('a trace', path, bytes);
  if (isTrace(archive)) return journeyOfTrace(path, archive);
  throw archive.refusal(
    archive.namesLike(/\.har$/).length > 0
      ? 'it holds a HAR file, which has no steps. Pass it to --har'
      : 'it holds no trace. Run Playwright with --trace on, and pass a trace.zip from test-results',
  );
}
