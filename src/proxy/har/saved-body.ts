import { isAscii, isUtf8 } from 'node:buffer';
import { CREATOR, type Entry } from './format.js';
import { headersOf } from './headers.js';
import type { HarSource } from './source.js';
import { eventText } from './timing.js';

/** Firefox's export keeps only this much of a body, as it came over the network. */
const FIREFOX_BODY_BYTES = 2 ** 20;
const TEXT_TYPES = /^\s*text\/|json|(java|ecma)script|xml/i;

const LEFT_OUT = 'Save the file again with the cache off, or --block the request';
const CUT_BY_FIREFOX = 'Firefox cuts off a body of over 1 MB. Save the file with --save-har or with Chrome';
const SCRIPT_OF_TRACE = `Playwright keeps scripts only in a live trace. Record it with trace: { mode: 'on', live: true }`;

/** Exports leave out or cut short bodies that are large, cached or dropped. Returns what to do about this one, if so. */
export function adviceOnBody(entry: Entry, { log, isTrace }: HarSource): string | undefined {
  const { request, response, _eventSourceMessages: events } = entry;
  const { status, content: { text, encoding, size = 0, mimeType, _file, _sha1 } = {} } = response;
  if (_file || _sha1 || events?.length || /^(HEAD|OPTIONS)$/.test(request.method)) return undefined;
  const headers = headersOf(response.headers);
  if (!text) {
    const length = Number(headers['content-length']);
    const hasNone = [204, 205].includes(status) || (status >= 300 && status < 400 && status !== 304);
    // A size of -1 says that the body was not seen, as when it came from the cache.
    const wasSent =
      size > 0 || (status < 300 && !entry._timing && (length > 0 || (size < 0 && length !== 0)));
    if (hasNone || (status !== 304 && !wasSent)) return undefined;
    const isScript = entry._resourceType === 'script' || /(java|ecma)script/i.test(String(mimeType));
    return isTrace && isScript ? SCRIPT_OF_TRACE : LEFT_OUT;
  }
  const isOfFirefox = log.creator?.name === 'Firefox';
  if (size <= FIREFOX_BODY_BYTES && !(isOfFirefox && text.length > FIREFOX_BODY_BYTES)) return undefined;
  const bytes = Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8');
  // Firefox fills the rest with zeros. If it then decompresses them, nothing shows where the real bytes end.
  const isPadded = bytes.length > FIREFOX_BODY_BYTES && !bytes.subarray(FIREFOX_BODY_BYTES).some(Boolean);
  const endsInZero = !encoding && text.endsWith('\0');
  const isCompressed =
    size > FIREFOX_BODY_BYTES && /gzip|deflate|br|zstd/.test(headers['content-encoding'] ?? '');
  if (isOfFirefox && (isPadded || endsInZero || isCompressed)) return CUT_BY_FIREFOX;
  // Text may have lost a byte order mark.
  return bytes.length >= size - 3 ? undefined : LEFT_OUT;
}

/** Whether the export holds the body as decoded text, and so may have changed its bytes. */
export function mayBeRecoded({ response }: Entry, { log }: HarSource): boolean {
  return log.creator?.name !== CREATOR && response.content?.encoding !== 'base64';
}

/** The body with the type that fits it. Undefined if its attached file has gone. */
export async function bodyOf(
  entry: Entry,
  source: HarSource,
): Promise<{ bytes: Buffer; type: string } | undefined> {
  const { content = {}, headers } = entry.response;
  const { text = '', encoding, mimeType } = content;
  const events = entry._eventSourceMessages?.map(eventText).join('');
  const isAttached = !events && (content._file ?? content._sha1);
  const bytes = isAttached
    ? await source.attachment(content)
    : Buffer.from(events || text, !events && encoding === 'base64' ? 'base64' : 'utf8');
  if (!bytes) return undefined;
  const type =
    headersOf(headers)['content-type'] ??
    headersOf([{ name: 'type', value: mimeType ?? '' }]).type?.toString() ??
    '';
  // Exports hold text as UTF-8, whatever the site's encoding was.
  const isText = isAttached ? TEXT_TYPES.test(type) && isUtf8(bytes) : type !== '';
  const isRecoded = isText && mayBeRecoded(entry, source) && !isAscii(bytes);
  return { bytes, type: isRecoded ? `${type.replace(/;.*/s, '')}; charset=utf-8` : type };
}
