import { connect, constants, type ClientHttp2Session, type ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { PassThrough, type Readable } from 'node:stream';
import { bodyOf, onUnwanted, withoutHopHeaders, type Exchange, type Reply } from '../exchange.js';
import { cutOff } from './explain.js';
import { pathOf } from './http1.js';
import { HTTP2_LIMITS } from './listener.js';

/** The flow-control windows. HTTP/2's default of 64 kB would make distant sites slow. */
const WINDOW_BYTES = { stream: 2 ** 20, session: 16 * 2 ** 20 };

/** The site has not handled the request, so it may be sent again. */
export class UnhandledError extends Error {
  constructor(readonly wantsHttp1: boolean) {
    super('the server turned the request away. Try again, or check the server');
  }
}

export function openSession(origin: string, socket: Socket): ClientHttp2Session {
  const settings = { ...HTTP2_LIMITS.settings, enablePush: false, initialWindowSize: WINDOW_BYTES.stream };
  // Browsers ignore a header whose value starts or ends with a space. Node would fail the whole stream.
  const options = {
    ...HTTP2_LIMITS,
    settings,
    strictFieldWhitespaceValidation: false,
    createConnection: () => socket,
  };
  const session = connect(origin, options, () => session.setLocalWindowSize(WINDOW_BYTES.session));
  // Ignore the session's errors, because each of its streams reports them too.
  return session.on('error', () => {});
}

export function forwardOverHttp2(session: ClientHttp2Session, exchange: Exchange): Promise<Reply> {
  const { url, request } = exchange;
  const { host = url.host, ...headers } = withoutHopHeaders(request.headers);
  const endStream = /^(GET|HEAD)$/.test(request.method ?? '');
  const pseudoHeaders = { ':method': request.method, ':path': pathOf(request), ':authority': host };
  const stream = session.request({ ...pseudoHeaders, ...headers }, { endStream });
  if (!endStream) bodyOf(exchange).pipe(stream);
  onUnwanted(exchange, () => stream.close(constants.NGHTTP2_CANCEL));

  return new Promise((resolve, reject) => {
    stream.once('response', ({ ':status': status = 502, ...given }) => {
      const hasBody = request.method !== 'HEAD' && status !== 204 && status !== 304;
      const body = wholeBodyOf(stream, hasBody ? Number(given['content-length']) : 0);
      resolve({ status, headers: Object.fromEntries(Object.entries(given)), body });
    });
    stream
      .on('error', () => {})
      .once('close', () => {
        const wantsHttp1 = stream.rstCode === constants.NGHTTP2_HTTP_1_1_REQUIRED;
        const isUnhandled = wantsHttp1 || stream.rstCode === constants.NGHTTP2_REFUSED_STREAM;
        reject(isUnhandled ? new UnhandledError(wantsHttp1) : cutOff());
      });
  });
}

/** The body, which fails only if it is truncated. Node may end a cut stream normally, or close a whole one unread. */
function wholeBodyOf(stream: ClientHttp2Stream, statedBytes: number): Readable {
  const body = new PassThrough().on('error', () => {});
  let size = 0;
  const count = (chunk: Buffer): unknown => (size += chunk.length);
  const finish = (): void => {
    if (body.writableEnded) return;
    stream.off('data', count).unpipe(body);
    for (let chunk; (chunk = stream.read() as Buffer | null); count(chunk)) body.write(chunk);
    if (stream.rstCode || stream.errored || size < statedBytes) body.destroy(cutOff());
    else body.end();
  };
  body.once('close', () => body.writableEnded || stream.close(constants.NGHTTP2_CANCEL));
  return stream.on('data', count).once('end', finish).once('close', finish).pipe(body, { end: false });
}
