import { withoutBoundary } from '../exchange.js';
import { CREATOR, type Entry } from './format.js';
import { headersOf } from './headers.js';
import type { HarSource } from './source.js';

/** How a saved request's body relates to the one that is sent, best first. */
export const LIKENESSES = ['same', 'sameOperation', 'notSaved', 'other'] as const;
export type Likeness = (typeof LIKENESSES)[number];

export interface SentBody {
  bytes: Buffer;
  type: string | undefined;
}

export async function likenessOf({ request }: Entry, sent: SentBody, source: HarSource): Promise<Likeness> {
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
