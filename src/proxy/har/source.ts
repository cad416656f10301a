import { basename, dirname, join } from 'node:path';
import { Archive, isArchive } from '../../system/archive.js';
import { UsageError } from '../../system/errors.js';
import { parseUserJson, readUserBytes } from '../../system/user-files.js';
import { LARGEST_HAR_BYTES, type Attached, type Entry, type Field, type Log } from './format.js';
import { badTimingIn } from './timing.js';
import { isTrace, traceEntriesOf, traceLinesOf } from './trace.js';

/** The checked entries of a HAR file, of Playwright's archive of one, or of its trace. */
export interface HarSource {
  path: string;
  log: Log;
  isTrace: boolean;
  /** A body that Playwright has kept in a file of its own. Undefined if there is none, or the file has gone. */
  attachment(body: Attached | undefined): Promise<Buffer | undefined>;
}

/** `onFile` hears of each file beside it that holds a body. */
export async function openHar(
  flag: string,
  path: string,
  onFile?: (path: string) => void,
): Promise<HarSource> {
  const bytes = await readUserBytes(flag, path, LARGEST_HAR_BYTES);
  if (!isArchive(bytes)) {
    const beside = (name: string): Promise<Buffer | undefined> => {
      const file = join(dirname(path), basename(name));
      onFile?.(file);
      return readUserBytes(flag, file, LARGEST_HAR_BYTES).catch(() => undefined);
    };
    return sourceOf(path, parseUserJson(flag, path, bytes), beside);
  }
  const archive = await Archive.open(flag, path, bytes);
  if (isTrace(archive)) {
    await traceLinesOf(archive, () => false);
    return networkOfTrace(path, archive);
  }
  const [name, other] = archive.namesLike(/^(?!__MACOSX\/).*\.har$/i);
  if (name === undefined || other !== undefined)
    throw archive.refusal(
      name ? 'it holds several HAR files. Unpack it, and name one' : 'it holds no HAR file and no trace',
    );
  const parsed = parseUserJson(flag, path, await archive.read(name));
  return sourceOf(path, parsed, filesIn(archive, name.replace(/[^/]*$/, '')));
}

export async function networkOfTrace(path: string, archive: Archive): Promise<HarSource> {
  const log = { creator: { name: 'Playwright' }, entries: await traceEntriesOf(archive) };
  return { ...sourceOf(path, { log }, filesIn(archive, 'resources/')), isTrace: true };
}

type FileReader = (name: string) => Promise<Buffer | undefined>;

function filesIn(archive: Archive, folder: string): FileReader {
  return async (name) =>
    archive.has(folder + basename(name)) ? archive.read(folder + basename(name)) : undefined;
}

function sourceOf(path: string, parsed: unknown, read: FileReader): HarSource {
  const { log } = (parsed ?? {}) as { log?: Log };
  const problem = Array.isArray(log?.entries)
    ? log.entries.map(problemIn).find(Boolean)
    : 'it has no log.entries';
  if (problem)
    throw new UsageError(`"${path}" is not a whole HAR file: ${problem}. Export or save it again.`);
  const attachment: HarSource['attachment'] = async (body) => {
    const name = body?._file ?? body?._sha1;
    return name ? read(name) : undefined;
  };
  return { path, log: log!, isTrace: false, attachment };
}

function problemIn(entry: Entry | undefined, index: number): string | undefined {
  const { request, response } = entry ?? {};
  const isText = (value: unknown): boolean => typeof (value ?? '') === 'string';
  const isBody = (body?: Attached & { text?: string }): boolean =>
    [body?.text, body?._file, body?._sha1].every(isText);
  const hasFields = (fields: unknown): boolean =>
    Array.isArray(fields ?? []) &&
    ((fields ?? []) as Field[]).every((each) => typeof each?.name === 'string');
  const content = response?.content;
  const isDecodable = content?.encoding !== 'base64' || !/[^\w+/=\s-]/.test(content.text ?? '');
  const checks = {
    'request.method': typeof request?.method === 'string',
    'request.url': typeof request?.url === 'string' && URL.canParse(request.url),
    'request.postData': isBody(request?.postData),
    'response.status': typeof response?.status === 'number',
    headers: hasFields(request?.headers) && hasFields(response?.headers),
    'response.content': isBody(content) && isDecodable && content !== null,
  };
  const [name] = Object.entries(checks).find(([, holds]) => !holds) ?? [];
  const field = name ?? badTimingIn(entry!);
  return field && `entry ${index + 1} has no valid ${field}`;
}
