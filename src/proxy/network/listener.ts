import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import {
  createServer as createHttp2Server,
  type Http2ServerRequest,
  type Http2ServerResponse,
} from 'node:http2';
import type { AddressInfo, Socket } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Duplex } from 'node:stream';
import { createSecureContext, TLSSocket, type SecureContext } from 'node:tls';
import type { DisposalStack } from '../../system/disposal.js';
import type { Exchange } from '../exchange.js';
import { authorizationFor, parseUrl } from '../urls.js';

const TLS_HANDSHAKE = 0x16;
const CHALLENGE = 'Basic realm="pagereel"';
/** Sites send large cookies and policies, which browsers accept. */
export const LARGEST_HEADERS = 256 * 1024;
/** Node's default limits are meant for public servers, and would close the session of a busy page. */
export const HTTP2_LIMITS = {
  maxSessionMemory: 1024,
  maxHeaderListPairs: 4096,
  maxSendHeaderBlockLength: LARGEST_HEADERS,
  settings: { maxHeaderListSize: LARGEST_HEADERS, maxConcurrentStreams: 1000 },
};
/** The browser requests this path on the proxy's port. How the request arrives shows whether it uses the proxy. */
export const PROBE_PATH = '/.pagereel-probe';

export interface ProxyAddress {
  host: string;
  /** The address at which this process can reach the proxy. */
  ownHost: string;
  port: number;
  /** The proxy serves only a browser that sends these credentials. */
  username: string;
  password: string;
}

export interface Listener {
  address: ProxyAddress;
  /** Whether the probe has arrived as a proxy request, which proves that the browser uses the proxy. */
  isProbed(): boolean;
}

interface Handlers {
  /** Whether to offer the browser only HTTP/1 for this origin. */
  needsHttp1(origin: string): boolean;
  request(exchange: Exchange): unknown;
  upgrade(url: URL, request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/** Starts the forward proxy, which browsers reach at `host`. It ends TLS in CONNECT tunnels, to read the requests. */
export async function listen(
  stack: DisposalStack,
  handlers: Handlers,
  host = '127.0.0.1',
): Promise<Listener> {
  const [username, password] = ['pagereel', randomBytes(16).toString('hex')];
  const authorization = authorizationFor({ username, password });
  let isProbed = false;
  const tunnels = new WeakMap<Duplex, string>();
  const isAdmitted = ({ socket, headers }: IncomingMessage): boolean =>
    tunnels.has(socket) || headers['proxy-authorization'] === authorization;
  const urlOf = ({ socket, url = '' }: IncomingMessage): URL | undefined => {
    const href = (tunnels.get(socket) ?? '') + url;
    return /^https?:/.test(href) ? parseUrl(href) : undefined;
  };

  const server = createServer({ maxHeaderSize: LARGEST_HEADERS, requestTimeout: 0, keepAliveTimeout: 0 });
  server.on('request', (request: IncomingMessage, response) => {
    const url = urlOf(request);
    if (request.url?.endsWith(PROBE_PATH)) {
      if (url) isProbed = true;
      response.writeHead(204).end();
    } else if (!isAdmitted(request))
      response.writeHead(407, { 'proxy-authenticate': CHALLENGE, 'content-length': 0 }).end();
    else if (!url) response.writeHead(400).end();
    else handlers.request({ url, request: withoutLogin(request), response });
  });
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const url = urlOf(request);
    if (url && isAdmitted(request)) handlers.upgrade(url, withoutLogin(request), socket, head);
    else socket.destroy();
  });
  let context: Promise<SecureContext> | undefined;
  const certificate = (): Promise<SecureContext> => (context ??= throwAwayCertificate());
  // This server checks no password, because its connections come only from tunnels that have passed the check.
  const http2Server = createHttp2Server(HTTP2_LIMITS, (request, response) => {
    const exchange = exchangeOf(request, response);
    if (exchange) handlers.request(exchange);
    else response.writeHead(400).end();
  });
  server.on('connect', (request: IncomingMessage, socket: Duplex) => {
    if (!isAdmitted(request)) {
      socket.end(
        `HTTP/1.1 407 Proxy Authentication Required\r\nProxy-Authenticate: ${CHALLENGE}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`,
      );
      return;
    }
    const origin = parseUrl(`https://${request.url}`)?.origin ?? '';
    openTunnel(socket, certificate, handlers.needsHttp1(origin) ? ['http/1.1'] : ['h2', 'http/1.1']).then(
      (inner) => {
        const isSecure = inner instanceof TLSSocket;
        tunnels.set(inner, `${isSecure ? 'https' : 'http'}://${request.url}`);
        (isSecure && inner.alpnProtocol === 'h2' ? http2Server : server).emit('connection', inner);
      },
      () => socket.destroy(),
    );
  });

  closeWith(stack, server);
  const own = ownAddressFor(host);
  await once(server.listen(0, own), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    address: { host, ownHost: own ?? '127.0.0.1', port, username, password },
    isProbed: () => isProbed,
  };
}

function withoutLogin(request: IncomingMessage): IncomingMessage {
  delete request.headers['proxy-authorization'];
  delete request.headers['proxy-connection'];
  return request;
}

function exchangeOf(request: Http2ServerRequest, response: Http2ServerResponse): Exchange | undefined {
  const url = parseUrl(`https://${request.authority}${request.url}`);
  if (!url) return undefined;
  const named = Object.entries(request.headers).filter(([name]) => !name.startsWith(':'));
  Object.defineProperty(request, 'headers', {
    value: { ...Object.fromEntries(named), host: request.authority },
  });
  Object.defineProperty(response, 'destroyed', { get: () => response.stream.destroyed });
  request.on('error', () => {});
  return {
    url,
    request: request as unknown as IncomingMessage,
    response: response as unknown as ServerResponse,
  };
}

/** The address to listen on. Undefined (all interfaces) for a host name, or an address that is forwarded here. */
function ownAddressFor(host: string): string | undefined {
  if (host === 'localhost') return '127.0.0.1';
  const isOwn =
    /^127\.[\d.]+$/.test(host) ||
    Object.values(networkInterfaces())
      .flat()
      .some((each) => each?.address === host);
  return isOwn ? host : undefined;
}

async function openTunnel(
  socket: Duplex,
  certificate: () => Promise<SecureContext>,
  ALPNProtocols: string[],
): Promise<Duplex> {
  socket.write('HTTP/1.1 200 Connection Established\r\n\r\n');
  const first = await new Promise<Buffer>((resolve) =>
    socket.once('data', (bytes: Buffer) => {
      socket.pause().unshift(bytes);
      resolve(bytes);
    }),
  );
  // A tunnel need not carry TLS: browsers also tunnel plain ws: WebSockets.
  if (first[0] !== TLS_HANDSHAKE) {
    setImmediate(() => socket.resume());
    return socket;
  }
  const inner = new TLSSocket(socket, { isServer: true, secureContext: await certificate(), ALPNProtocols });
  await once(
    inner.on('error', () => inner.destroy()),
    'secure',
  );
  // An HTTP/2 session waits until `secureConnecting` is false, which only Node's own TLS server would set.
  return Object.assign(inner, { secureConnecting: false });
}

/** A self-signed certificate will do, because the browser accepts any. The proxy verifies the site's real one. */
async function throwAwayCertificate(): Promise<SecureContext> {
  const { generate } = await import('selfsigned');
  const pems = await generate([{ name: 'commonName', value: 'pagereel' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  });
  return createSecureContext({ key: pems.private, cert: pems.cert });
}

export function closeWith(stack: DisposalStack, server: Server): void {
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).once('close', () => sockets.delete(socket));
  });
  stack.defer(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
}
