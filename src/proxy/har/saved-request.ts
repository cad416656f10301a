import { withoutBoundary, type Exchange } from '../exchange.js';
import { CREATOR, type Entry } from './format.js';
import { headersOf } from './headers.js';
import type { HarSource } from './source.js';

/** How a saved request's body relates to the one that is sent, best first. */
const LIKENESSES = ['same', 'sameOperation', 'notSaved', 'other'] as const;
type Likeness = (typeof LIKENESSES)[number];

/** The entries whose request had a body most like this one's, which must have been read. `isOther` says that it differs. */
export async function closestTo(
  { request, body = Buffer.alloc(0) }: Exchange,
  entries: Entry[],
  source: HarSource,
): Promise<{ alike: Entry[]; isOther: boolean }> {
  const sent = { bytes: body, type: request.headers['content-type'] };
  const likenesses: Likeness[] = [];
  for (const entry of entries) likenesses.push(await likenessOf(entry, sent, source));
  const best = LIKENESSES.find((likeness) => likenesses.includes(likeness));
  // Exports leave the files out of a form.
  const isOther = (best === 'sameOperation' || best === 'other') && !/^multipart/.test(sent.type ?? '');
  return { alike: entries.filter((_, index) => likenesses[index] === best), isOther };
}

async function likenessOf(
  { request }: Entry,
  sent: { bytes: Buffer; type: string | undefined },
  source: HarSource,
): Promise<Likeness> {
  const { postData, bodySize } = request;
  const headers = headersOf(request.headers);
  const saved = (await source.attachment(postData))?.toString() ?? postData?.text ?? '';
  // Playwright leaves out a blob, and binary data unless it is attached.
  const hadBody = Number(bodySize) > 0 || Number(headers['content-length']) > 0 || postData?._file;
  const isUnknown = Number(bodySize) < 0 && sent.bytes.length > 0 && source.log.creator?.name !== CREATOR;
  if (!saved && (hadBody || isUnknown)) return 'notSaved';
  const text = withoutBoundary(saved, headers['content-type'] ?? postData?.mimeType);
  // The browsers' exports hold a binary body as Latin-1.
  const texts = (['utf8', 'latin1'] as const).map((encoding) =>
    withoutBoundary(sent.bytes.toString(encoding), sent.type),
  );
  if (texts.includes(text)) return 'same';
  const operation = operationIn(text);
  return operation !== undefined && operation === operationIn(texts[0]!) ? 'sameOperation' : 'other';
}

/** What a GraphQL or JSON-RPC request, or a batch of them, asks for, without its variables. */
function operationIn(text: string): string | undefined {
  try {
    const calls = [JSON.parse(text) as unknown].flat() as Array<Record<string, unknown>>;
    const names = calls.map(({ operationName, query, method }) => operationName ?? query ?? method);
    return names.every((name) => typeof name === 'string') ? names.join() : undefined;
  } catch {
    return undefined;
  }
}
