import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { constants, type Http2ServerResponse, type ServerHttp2Stream } from 'node:http2';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Quirks } from '../system/quirks.js';
import type { TimedLog } from './timing/timed-log.js';

const HOP_HEADERS =
  /^(connection|keep-alive|proxy-connection|transfer-encoding|te|trailer|upgrade|http2-settings)$/;

/** One request from the browser, with its response. HTTP/2 requests are adapted to Node's HTTP/1 types. */
export interface Exchange {
  url: URL;
  request: IncomingMessage;
  response: ServerResponse;
  /** Makes the last changes to the response's headers. */
  editHeaders?: (headers: IncomingHttpHeaders) => void;
  /** The quirks of the browser that sent the request, if the proxy was not started for one browser. */
  quirks?: Quirks;
  /** The request's body, if it has been read. */
  body?: Buffer;
  /** Set if other pages may need the response too. It is then fetched until this is aborted, whatever this page does. */
  shared?: { log: TimedLog; unwanted: AbortSignal };
  /** Is given the log of the site's answer. `isNew` says that the site is being asked, and no copy is used. */
  onLog?: (log: TimedLog, isNew: boolean) => void;
}

/** A response from a site, a file or the proxy itself, before it is rewritten. */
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

export function withHeaders(reply: Reply, headers: IncomingHttpHeaders): Reply {
  return { ...reply, headers: { ...reply.headers, ...headers } };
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

/** Whether the browser will show the response as a document, rather than pass it to a script. */
export function asksForDocument({ headers }: IncomingMessage): boolean {
  const destination = headers['sec-fetch-dest'];
  if (destination !== undefined)
    return /^(document|i?frame|object|embed|fencedframe)$/.test(String(destination));
  // Plain HTTP sites get no Sec-Fetch headers.
  return headers.accept?.startsWith('text/html,application/xhtml+xml,application/xml;q=0.9') ?? false;
}

/** Plain HTTP sites get no Sec-Fetch headers, so there a media request is recognised by Accept or Accept-Encoding. */
export function asksForMedia({ method, headers }: IncomingMessage): boolean {
  const { 'sec-fetch-dest': destination, accept = '', 'accept-encoding': encodings } = headers;
  if (method !== 'GET') return false;
  if (destination !== undefined) return destination === 'video' || destination === 'audio';
  return /^(video|audio)\//.test(accept) || encodings === 'identity;q=1, *;q=0';
}

/** On plain HTTP sites, a frame that has no referrer counts as the top document. */
export function asksForTopDocument(request: IncomingMessage): boolean {
  const { 'sec-fetch-dest': destination, referer } = request.headers;
  return destination ? destination === 'document' : asksForDocument(request) && !referer;
}

/** Whether it is a `fetch`, an XHR or an `EventSource`. On plain HTTP sites that is judged by Accept and the file name. */
export function asksByScript({ url, request }: Exchange): boolean {
  const { 'sec-fetch-dest': destination, accept = '' } = request.headers;
  if (destination !== undefined) return destination === 'empty';
  const isFile = /^(image\/|text\/css)/.test(accept) || /\.(m?js|woff2?|[ot]tf)$/i.test(url.pathname);
  return !isFile && !asksForDocument(request) && !asksForMedia(request);
}

/** The method and the URL without its query, which changes between polls. */
export function endpointOf({ url, request }: Exchange): string {
  return endpointAt(request.method, url);
}

export function endpointAt(method: string | undefined, { origin, pathname }: URL): string {
  return `${method} ${origin}${pathname}`;
}

/** For a CORS preflight, the method of the request that is to follow. */
export function preflightedMethod({ request }: Exchange): string | undefined {
  return request.method === 'OPTIONS' ? request.headers['access-control-request-method'] : undefined;
}

/** Allows whatever a CORS preflight asks for. */
export function preflightReply(request: IncomingMessage): Reply {
  return withCors(replyWith(200, 'text/plain', ''), request);
}

/** Whether the request changes nothing on its site. */
export function isRead({ method = '' }: IncomingMessage): boolean {
  return /^(GET|HEAD|OPTIONS)$/.test(method);
}

/** Lets any page read a response that the proxy gives in place of the site's. */
export function withCors(reply: Reply, { headers }: IncomingMessage): Reply {
  const cors = {
    'access-control-allow-origin': headers.origin ?? '*',
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '*',
    'access-control-allow-methods': headers['access-control-request-method'] ?? 'GET',
    'cross-origin-resource-policy': 'cross-origin',
    vary: 'Origin',
  };
  return withHeaders(reply, cors);
}

/** Removes the hop-by-hop headers, which apply to one connection only. */
export function withoutHopHeaders(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).filter(([name, value]) => !HOP_HEADERS.test(name) && value !== undefined),
  );
}

/** The request's body, for forwarding to the site. */
export function bodyOf({ request, body, shared }: Exchange): Readable {
  if (!body && !shared) return request;
  // Drain the request: if the browser disconnects while it is unread, http-proxy aborts the request to the site too.
  request.resume();
  return Readable.from(body?.length ? [body] : []);
}

/** A request's body without its multipart boundary, which each browser picks at random. */
export function withoutBoundary(body: string, contentType = ''): string {
  const boundary = /boundary=(.+)/.exec(contentType)?.[1];
  return boundary ? body.replaceAll(boundary, '') : body;
}

/** Whether the request is safe to retry: it changes nothing, has no body, and its response is still wanted. */
export function canBeRepeated({ request, response, shared }: Exchange): boolean {
  const hasBody = Number(request.headers['content-length']) > 0;
  return isRead(request) && !hasBody && !(shared ? shared.unwanted.aborted : response.destroyed);
}

/** Calls back if the browser cancels the request. */
export function onAbandoned(exchange: Exchange, callback: () => void): void {
  const { response } = exchange;
  const isDone = (): boolean => (isHttp2(exchange) ? response.writableEnded : response.writableFinished);
  if (response.destroyed && !isDone()) queueMicrotask(callback);
  else onClosed(exchange, () => isDone() || callback());
}

/** Calls back if no page wants the site's response any more. */
export function onUnwanted(exchange: Exchange, callback: () => void): void {
  const { shared } = exchange;
  if (!shared) onAbandoned(exchange, callback);
  else if (shared.unwanted.aborted) queueMicrotask(callback);
  else shared.unwanted.addEventListener('abort', callback);
}

/** Calls back when the request is over, answered or not. */
export function onClosed(exchange: Exchange, callback: () => void): void {
  // Over HTTP/2, the response to a HEAD request never closes unless it is ended.
  (isHttp2(exchange) ? streamOf(exchange) : exchange.response).once('close', callback);
}

export function isHttp2({ request }: Exchange): boolean {
  return request.httpVersionMajor === 2;
}

export async function sendReply(
  exchange: Exchange,
  { status, statusText, headers, body }: Reply,
): Promise<void> {
  const { response } = exchange;
  const { 'content-length': length, ...kept } = withoutHopHeaders(headers);
  // Alt-Svc would send the browser to HTTP/3, past the proxy, and HSTS would make it reject the proxy's certificate.
  delete kept['alt-svc'];
  delete kept['strict-transport-security'];
  // Content-Length goes last, because Node refuses a non-ASCII Content-Disposition that comes after it.
  if (length !== undefined) kept['content-length'] = length;
  if (isHttp2(exchange)) response.writeHead(status, kept);
  else {
    response.writeHead(status, statusText, kept);
    // This sends the headers now. `flushHeaders` would encode their bytes as UTF-8 a second time.
    if (length === undefined) response.write(Buffer.alloc(0));
  }
  // With the listeners that `pipeline` adds, Node would print a MaxListenersExceededWarning.
  await pipeline(body, response.setMaxListeners(0));
}

/** Makes the browser retry the request over HTTP/1. */
export function demandHttp1(exchange: Exchange): void {
  streamOf(exchange).close(constants.NGHTTP2_HTTP_1_1_REQUIRED);
}

/** Ends a request as a network error. */
export function failRequest(exchange: Exchange): void {
  const { response } = exchange;
  if (isHttp2(exchange)) streamOf(exchange).close(constants.NGHTTP2_INTERNAL_ERROR);
  else if (response.headersSent) response.destroy();
  // A browser reuses a connection once it has the whole body. Node hands the socket over only when that response has ended.
  else if (!response.socket) response.once('socket', () => failRequest(exchange));
  // Browsers retry when a connection just closes, but not after a response with conflicting Content-Length headers.
  else response.socket.end('HTTP/1.1 502 Bad Gateway\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n');
}

function streamOf({ response }: Exchange): ServerHttp2Stream {
  return (response as unknown as Http2ServerResponse).stream;
}
