import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { connect as connectPlain, isIP, type Socket } from 'node:net';
import { connect as connectSecure } from 'node:tls';
import type { DisposalStack } from '../../system/disposal.js';
import { authorizationFor } from '../urls.js';
import { companyProxyFor, hostOf, lookUp, portOf, type Resolver } from './addresses.js';

/** The delay before the next address is tried. Unlike with Node's `autoSelectFamily`, earlier attempts stay open. */
const NEXT_ADDRESS_MS = 250;

/** Opens connections to sites: directly, or through the proxy that the environment names. */
export class Connector {
  private readonly sockets = new Set<Socket>();
  private isClosed = false;

  constructor(
    stack: DisposalStack,
    private readonly resolver: Resolver,
    private readonly insecure: boolean,
  ) {
    stack.defer(() => {
      this.isClosed = true;
      for (const socket of this.sockets) socket.destroy();
    });
  }

  /** Connects to the site, through a tunnel if there is a company proxy. `protocols` are offered by ALPN over HTTPS. */
  async toSite(url: URL, protocols: string[]): Promise<Socket> {
    const via = companyProxyFor(url);
    const socket = via
      ? await this.tunnel(url, via)
      : await this.firstToAnswer(await this.resolver.permitted(url), portOf(url));
    return url.protocol === 'https:' ? this.secured(socket, url, protocols) : socket;
  }

  /** Connects to the company proxy `via`, after checking that the page may reach `url`. */
  async toProxy(url: URL, via: URL): Promise<Socket> {
    await this.resolver.permitted(url);
    const socket = await this.firstToAnswer(await lookUp(hostOf(via)), portOf(via));
    return via.protocol === 'https:' ? this.secured(socket, via, ['http/1.1']) : socket;
  }

  private async tunnel(url: URL, via: URL): Promise<Socket> {
    const socket = await this.toProxy(url, via);
    const path = `${url.hostname}:${portOf(url)}`;
    const headers = { host: path, ...loginFor(via) };
    const asking = httpRequest({
      method: 'CONNECT',
      path,
      headers,
      insecureHTTPParser: true,
      createConnection: () => socket,
    });
    const [{ statusCode }] = (await once(asking.end(), 'connect')) as [IncomingMessage];
    if (statusCode === 200) return socket;
    socket.destroy();
    throw proxyRefusal(statusCode);
  }

  private firstToAnswer(addresses: string[], port: number): Promise<Socket> {
    const left = [...addresses];
    const attempts = new Set<Socket>();
    const errors: Error[] = [];
    let timer: NodeJS.Timeout | undefined;
    return new Promise((resolve, reject) => {
      const tryNext = (): void => {
        clearTimeout(timer);
        const host = left.shift();
        if (host === undefined)
          return attempts.size === 0
            ? reject(errors[0] ?? new Error('the connection was closed'))
            : undefined;
        const socket = this.owned(connectPlain({ host, port, noDelay: true }));
        attempts.add(socket);
        timer = setTimeout(tryNext, NEXT_ADDRESS_MS);
        socket
          .once('error', (error) => errors.push(error))
          .once('close', () => attempts.delete(socket) && tryNext());
        socket.once('connect', () => {
          clearTimeout(timer);
          for (const other of attempts) if (other !== socket) other.destroy();
          attempts.clear();
          resolve(socket);
        });
      };
      tryNext();
    });
  }

  private async secured(socket: Socket, url: URL, ALPNProtocols: string[]): Promise<Socket> {
    const host = hostOf(url);
    const servername = isIP(host) ? undefined : host.replace(/\.$/, '');
    const secure = this.owned(
      connectSecure({ socket, host, servername, ALPNProtocols, rejectUnauthorized: !this.insecure }),
    );
    await once(secure, 'secureConnect');
    return secure;
  }

  private owned(socket: Socket): Socket {
    this.sockets.add(socket);
    socket.on('error', () => {}).once('close', () => this.sockets.delete(socket));
    return this.isClosed ? socket.destroy() : socket;
  }
}

export function loginFor(via: URL): { 'proxy-authorization'?: string } {
  return via.username || via.password ? { 'proxy-authorization': authorizationFor(via) } : {};
}

export function proxyRefusal(status: number | undefined): Error {
  return new Error(
    status === 407
      ? 'the proxy wants a login. Put one in its address, as in http://name:password@host:port'
      : `the proxy answered ${status}`,
  );
}
