import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { Readable } from 'node:stream';

const HTTP2_CODES = { internalError: 2, http1Required: 13 };
const HOP_HEADERS =
  /^(connection|keep-alive|proxy-connection|transfer-encoding|te|trailer|upgrade|http2-settings)$/;

/** One request of the browser. One over HTTP/2 is made to look like one over HTTP/1. */
export interface Exchange {
  url: URL;
  request: IncomingMessage;
  response: ServerResponse;
  /** Has the last word on the answer's headers. */
  editHeaders?: (headers: IncomingHttpHeaders) => void;
  /** The request's body, if it has been read. */
  body?: Buffer;
  /** Other browsers want the answer too, so it is fetched even if this one loses interest. */
  isShared?: boolean;
}

/** An answer from a site, a file or the proxy itself, before it is rewritten. */
export interface Reply {
  status: number;
  statusText?: string;
  headers: IncomingHttpHeaders;
  body: Readable;
}

export function replyWith(
  status: number,
  type: string,
  content: string | Buffer,
  headers: IncomingHttpHeaders = {},
): Reply {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return {
    status,
    headers: { 'content-type': type, 'content-length': String(bytes.length), ...headers },
    body: Readable.from([bytes]),
  };
}

export function refusal(status: number, reason: string): Reply {
  return { ...replyWith(status, 'text/plain; charset=utf-8', reason), statusText: reason };
}

export function mediaTypeOf(headers: IncomingHttpHeaders): string {
  return (headers['content-type'] ?? '')
    .replace(/[;,].*/s, '')
    .trim()
    .toLowerCase();
}

export function charsetOf(headers: IncomingHttpHeaders): string | undefined {
  return /charset\s*=\s*"?([^\s;,"]+)/i.exec(headers['content-type'] ?? '')?.[1];
}

/** The browser will show the answer as a document, rather than hand it to a script. */
export function asksForDocument({ headers }: IncomingMessage): boolean {
  const destination = headers['sec-fetch-dest'];
  if (destination !== undefined)
    return /^(document|i?frame|object|embed|fencedframe)$/.test(String(destination));
  // Plain HTTP sites get no Sec-Fetch headers.
  return headers.accept?.startsWith('text/html,application/xhtml+xml,application/xml;q=0.9') ?? false;
}

/** Plain HTTP sites get no Sec-Fetch headers, but each browser's media requests have a mark of their own. */
export function asksForMedia({ method, headers }: IncomingMessage): boolean {
  const { 'sec-fetch-dest': destination, accept = '', 'accept-encoding': encodings } = headers;
  if (method !== 'GET') return false;
  if (destination !== undefined) return destination === 'video' || destination === 'audio';
  return /^(video|audio)\//.test(accept) || encodings === 'identity;q=1, *;q=0';
}

/** Lets any page read an answer that the proxy made up, as the site's own would have had to. */
export function corsHeadersFor({ headers }: IncomingMessage): IncomingHttpHeaders {
  return {
    'access-control-allow-origin': headers.origin ?? '*',
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '*',
    'access-control-allow-methods': headers['access-control-request-method'] ?? 'GET',
    'cross-origin-resource-policy': 'cross-origin',
    vary: 'Origin',
  };
}

/** Leaves out those that are about one connection. */
export function withoutHopHeaders(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).filter(([name, value]) => !HOP_HEADERS.test(name) && value !== undefined),
  );
}

/** The request's body, to be sent on. */
export function bodyOf({ request, body, isShared }: Exchange): Readable {
  return body || isShared ? Readable.from(body?.length ? [body] : []) : request;
}

/** Calls back if the browser loses interest in an answer that no other wants. */
export function onAbandoned(exchange: Exchange, callback: () => void): void {
  const { response } = exchange;
  const isDone = (): boolean => (isHttp2(exchange) ? response.writableEnded : response.writableFinished);
  if (!exchange.isShared) response.once('close', () => isDone() || callback());
}

export function isHttp2({ request }: Exchange): boolean {
  return request.httpVersionMajor === 2;
}

/** Has the browser ask again over HTTP/1. */
export function demandHttp1({ response }: Exchange): void {
  (response as unknown as Http2ServerResponse).stream.close(HTTP2_CODES.http1Required);
}

/** Ends a request as a network error. */
export function failRequest(exchange: Exchange): void {
  const { response } = exchange;
  if (isHttp2(exchange)) (response as unknown as Http2ServerResponse).stream.close(HTTP2_CODES.internalError);
  else if (response.headersSent) response.destroy();
  // Browsers retry when a connection just closes, but not after an answer that contradicts itself.
  else response.socket?.end('HTTP/1.1 502 Bad Gateway\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n');
}
