// A Playwright trace is an archive of JSON lines: `.trace` files of calls, and `.network` files of HAR entries.
import type { Archive } from '../../system/archive.js';
import type { Entry } from './format.js';

/** Those of Playwright 1.45 to 1.66. */
const VERSIONS = { oldest: 7, newest: 10 };
const MOST_LINES = 1_000_000;
const NEWLINE = 10;

export interface TraceLine {
  type?: unknown;
  version?: unknown;
}

export function isTrace(archive: Archive): boolean {
  return archive.namesLike(/^[^/]*\.trace$/).length > 0;
}

/** The lines of each `.trace` file, as far as `keeps` wants them. The first line of a file describes its context. */
export async function traceLinesOf(
  archive: Archive,
  keeps: (line: TraceLine) => boolean,
): Promise<TraceLine[][]> {
  const files = await linesIn(
    archive,
    /^[^/]*\.trace$/,
    (line) => line.type === 'context-options' || keeps(line),
  );
  for (const [first] of files) {
    const version = first?.type === 'context-options' ? first.version : undefined;
    if (typeof version === 'number' && version >= VERSIONS.oldest && version <= VERSIONS.newest) continue;
    throw archive.refusal(
      `it is a trace of ${typeof version === 'number' ? `version ${version}` : 'an unknown version'}, and pagereel reads versions ${VERSIONS.oldest} to ${VERSIONS.newest}. Record it with a Playwright from 1.45 to 1.66${Number(version) > VERSIONS.newest ? ', or update pagereel' : ''}`,
    );
  }
  return files;
}

/** What the trace's pages asked for. The test's own calls of an API are left out. */
export async function traceEntriesOf(archive: Archive): Promise<Entry[]> {
  const lines = await linesIn(archive, /^[^/]*\.network$/, ({ type }) => type === 'resource-snapshot');
  return (lines.flat() as Array<{ snapshot: Entry }>)
    .map(({ snapshot }) => snapshot)
    .filter((entry) => !entry?._apiRequest && !entry?._apiRequestRef);
}

async function linesIn(
  archive: Archive,
  pattern: RegExp,
  keeps: (line: TraceLine) => boolean,
): Promise<TraceLine[][]> {
  const names = archive.namesLike(pattern);
  archive.checkSize(names);
  const files: TraceLine[][] = [];
  let count = 0;
  for (const name of names) {
    const bytes = await archive.read(name);
    const kept: TraceLine[] = [];
    for (let [start, number] = [0, 1]; start < bytes.length; number++) {
      const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      const text = bytes.toString('utf8', start, end).trim();
      start = end;
      if (++count > MOST_LINES)
        throw archive.refusal(`it has more than the limit of ${MOST_LINES} lines. Trace a shorter test`);
      const line = text ? objectIn(text) : {};
      if (!line) throw archive.refusal(`line ${number} of its ${name} is damaged. Record the trace again`);
      if (keeps(line)) kept.push(line);
    }
    if (bytes.length > 0) files.push(kept);
  }
  return files;
}

/** The parser's own message would quote the line, which may hold a password. */
function objectIn(text: string): object | undefined {
  try {
    const parsed: unknown = JSON.parse(text);
    return typeof parsed === 'object' ? (parsed ?? undefined) : undefined;
  } catch {
    return undefined;
  }
}
