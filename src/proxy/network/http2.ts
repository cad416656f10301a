import { connect, constants, type ClientHttp2Session } from 'node:http2';
import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { bodyOf, onAbandoned, withoutHopHeaders, type Exchange, type Reply } from '../exchange.js';
import { pathOf } from './http1.js';
import { HTTP2_LIMITS } from './listener.js';

/** How far a site may send ahead. The protocol's 64 kB would make distant sites slow. */
const WINDOW_BYTES = { stream: 2 ** 20, session: 16 * 2 ** 20 };

/** The site has not handled the request, so it may be sent again. */
export class UnhandledError extends Error {
  constructor(readonly wantsHttp1: boolean) {
    super('the server turned the request away. Try again, or check the server');
  }
}

export function openSession(origin: string, socket: Socket): ClientHttp2Session {
  const settings = { ...HTTP2_LIMITS.settings, enablePush: false, initialWindowSize: WINDOW_BYTES.stream };
  // Browsers ignore a header with a space at either end, where Node would end the stream.
  const options = {
    ...HTTP2_LIMITS,
    settings,
    strictFieldWhitespaceValidation: false,
    createConnection: () => socket,
  };
  const session = connect(origin, options, () => session.setLocalWindowSize(WINDOW_BYTES.session));
  // Each of its streams reports the error.
  return session.on('error', () => {});
}

export function forwardOverHttp2(session: ClientHttp2Session, exchange: Exchange): Promise<Reply> {
  const { url, request } = exchange;
  const { host = url.host, ...headers } = withoutHopHeaders(request.headers);
  const endStream = /^(GET|HEAD)$/.test(request.method ?? '');
  const pseudoHeaders = { ':method': request.method, ':path': pathOf(request), ':authority': host };
  const stream = session.request({ ...pseudoHeaders, ...headers }, { endStream });
  if (!endStream) bodyOf(exchange).pipe(stream);
  onAbandoned(exchange, () => stream.close(constants.NGHTTP2_CANCEL));

  return new Promise((resolve, reject) => {
    // A stream that is cut off may end as if it were complete.
    const body = new PassThrough().on('error', () => {});
    const cutOff = (): Error => Object.assign(new Error('the stream was reset'), { code: 'ECONNRESET' });
    stream.on('error', () => {}).pipe(body, { end: false });
    stream.once('response', ({ ':status': status = 502, ...given }) =>
      resolve({ status, headers: Object.fromEntries(Object.entries(given)), body }),
    );
    stream.once('end', () => (stream.rstCode ? body.destroy(cutOff()) : body.end()));
    stream.once('close', () => {
      const wantsHttp1 = stream.rstCode === constants.NGHTTP2_HTTP_1_1_REQUIRED;
      reject(
        wantsHttp1 || stream.rstCode === constants.NGHTTP2_REFUSED_STREAM
          ? new UnhandledError(wantsHttp1)
          : cutOff(),
      );
      if (!body.writableEnded) body.destroy(cutOff());
    });
  });
}
