import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Duplex } from 'node:stream';
import { createSecureContext, TLSSocket, type SecureContext } from 'node:tls';
import type { DisposalStack } from '../../system/disposal.js';
import type { Exchange } from '../exchange.js';

const TLS_HANDSHAKE = 0x16;
const CHALLENGE = 'Basic realm="pagereel"';
/** Sites send large cookies and policies, which browsers accept. */
export const LARGEST_HEADERS = 256 * 1024;

export interface ProxyAddress {
  host: string;
  /** Where this process reaches it. */
  ownHost: string;
  port: number;
  /** The proxy serves only the browser that knows these. */
  username: string;
  password: string;
}

export interface Handlers {
  request(exchange: Exchange): void;
  upgrade(url: URL, request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/** Listens as a forward proxy that browsers reach at `host`, and opens tunnels so that the requests inside them can be read. */
export async function listen(
  stack: DisposalStack,
  handlers: Handlers,
  host = '127.0.0.1',
): Promise<ProxyAddress> {
  const [username, password] = ['pagereel', randomBytes(16).toString('hex')];
  const authorization = authorizationFor({ username, password });
  const tunnels = new WeakMap<Duplex, string>();
  const isAdmitted = ({ socket, headers }: IncomingMessage): boolean =>
    tunnels.has(socket) || headers['proxy-authorization'] === authorization;
  const urlOf = ({ socket, url = '' }: IncomingMessage): URL | undefined => {
    const href = (tunnels.get(socket) ?? '') + url;
    return URL.canParse(href) && /^https?:/.test(href) ? new URL(href) : undefined;
  };

  const server = createServer({ maxHeaderSize: LARGEST_HEADERS, requestTimeout: 0, keepAliveTimeout: 0 });
  server.on('request', (request: IncomingMessage, response) => {
    const url = urlOf(request);
    if (!isAdmitted(request))
      response.writeHead(407, { 'proxy-authenticate': CHALLENGE, 'content-length': 0 }).end();
    else if (!url) response.writeHead(400).end();
    else handlers.request({ url, request, response });
  });
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const url = urlOf(request);
    if (url && isAdmitted(request)) handlers.upgrade(url, request, socket, head);
    else socket.destroy();
  });
  const certificate = lazily(throwAwayCertificate);
  server.on('connect', (request: IncomingMessage, socket: Duplex) => {
    if (!isAdmitted(request)) {
      socket.end(
        `HTTP/1.1 407 Proxy Authentication Required\r\nProxy-Authenticate: ${CHALLENGE}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`,
      );
      return;
    }
    openTunnel(socket, certificate).then(
      ({ inner, scheme }) => {
        tunnels.set(inner, `${scheme}://${request.url}`);
        server.emit('connection', inner);
      },
      () => socket.destroy(),
    );
  });

  closeWith(stack, server);
  const own = ownAddressFor(host);
  await once(server.listen(0, own), 'listening');
  return {
    host,
    ownHost: own ?? '127.0.0.1',
    port: (server.address() as AddressInfo).port,
    username,
    password,
  };
}

/** A name, or an address that something forwards here, may lead to any interface. */
function ownAddressFor(host: string): string | undefined {
  if (host === 'localhost') return '127.0.0.1';
  const isOwn =
    /^127\.[\d.]+$/.test(host) ||
    Object.values(networkInterfaces())
      .flat()
      .some((each) => each?.address === host);
  return isOwn ? host : undefined;
}

export function authorizationFor({
  username,
  password,
}: Pick<ProxyAddress, 'username' | 'password'>): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

async function openTunnel(
  socket: Duplex,
  certificate: () => Promise<SecureContext>,
): Promise<{ inner: Duplex; scheme: string }> {
  socket.write('HTTP/1.1 200 Connection Established\r\n\r\n');
  const first = await new Promise<Buffer>((resolve) =>
    socket.once('data', (bytes: Buffer) => {
      socket.pause().unshift(bytes);
      resolve(bytes);
    }),
  );
  // A plain WebSocket is tunnelled too.
  if (first[0] !== TLS_HANDSHAKE) {
    setImmediate(() => socket.resume());
    return { inner: socket, scheme: 'http' };
  }
  const options = { isServer: true, secureContext: await certificate(), ALPNProtocols: ['http/1.1'] };
  return { inner: new TLSSocket(socket, options), scheme: 'https' };
}

/** The browser is told to accept any certificate; the proxy checks the site's own. */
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

function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
