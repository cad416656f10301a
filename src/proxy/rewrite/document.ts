import { charsetOf, mediaTypeOf, type Reply } from '../exchange.js';
import type { SiteParts } from '../parts.js';
import { endOfRootStartTag } from '../../svg/index.js';
import { readBody, withBody } from './body.js';
import { admitMocks, LOAD_REPORTS } from './csp.js';
import { declaredEncoding, editableText } from './html-encoding.js';
import { rewriteHtml } from './html.js';

const XML_TYPES = ['application/xhtml+xml', 'image/svg+xml'];
/** For these types, browsers sniff the content to find the real type. */
const UNKNOWN_TYPES = ['', 'unknown/unknown', 'application/unknown', '*/*'];

export function mayBeDocument({ status, headers }: Reply): boolean {
  const isRedirect = status >= 300 && status < 400 && 'location' in headers;
  const hasNoPage = isRedirect || [204, 205, 304].includes(status);
  return !hasNoPage && ['text/html', ...XML_TYPES, ...UNKNOWN_TYPES].includes(mediaTypeOf(headers));
}

/** Puts the mock clock into an HTML, XHTML or SVG document. */
export async function rewriteDocument(
  url: URL,
  reply: Reply,
  { scripts, rules, options }: SiteParts,
): Promise<Reply> {
  const bytes = await readBody(reply);
  const { refresh: refreshHeader, ...headers } = reply.headers;
  const isUnknown = UNKNOWN_TYPES.includes(mediaTypeOf(headers));
  if (isUnknown && !/^(\xef\xbb\xbf)?\s*<[!a-z]/i.test(bytes.toString('latin1', 0, 512)))
    return withBody(reply, bytes);

  const type = isUnknown ? 'text/html' : mediaTypeOf(headers);
  const isXml = XML_TYPES.includes(type);
  const { text, charset } = editableText(
    bytes,
    isXml ? charsetOf(headers) : declaredEncoding(bytes, charsetOf(headers)),
  );
  const admission = { routes: scripts.routesFor(url), nonce: scripts.nonce };
  const tags = (refresh?: string): string => scripts.tags(url, isXml, refreshHeader?.toString() ?? refresh);
  const isSwapped = (each: URL): boolean => rules.isSwapped(each) || options.har?.mayAlter(each) === true;
  const { html, swappedUrls } = isXml
    ? { html: insertIntoXml(text, tags()), swappedUrls: [] }
    : rewriteHtml(text, { url, admission, isSwapped, scripts: tags });

  for (const name of ['content-security-policy', 'content-security-policy-report-only']) {
    if (headers[name]) headers[name] = admitMocks(String(headers[name]), { ...admission, swappedUrls });
  }
  const reports = [headers['content-security-policy-report-only'], LOAD_REPORTS];
  headers['content-security-policy-report-only'] = reports.filter(Boolean).join(', ');
  // Integrity-Policy would demand an `integrity` hash for the mocks and for swapped files.
  delete headers['integrity-policy'];
  if (charset || isUnknown) headers['content-type'] = charset ? `${type}; charset=${charset}` : type;
  // The inserted script holds the page time of this load, so a cached copy would start at the wrong time.
  headers['cache-control'] = 'no-store';
  return withBody({ ...reply, headers }, Buffer.from(html, 'latin1'));
}

function insertIntoXml(xml: string, scripts: string): string {
  const start = endOfRootStartTag(xml);
  if (start !== undefined) return xml.slice(0, start) + scripts + xml.slice(start);
  return xml.replace(
    /(<([^\s<>!?/]+)[^<]*)\/>(\s*)$/,
    (_, open: string, name: string, end: string) => `${open}>${scripts}</${name}>${end}`,
  );
}
