import type { ClientHttp2Session } from 'node:http2';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { DisposalStack } from '../../system/disposal.js';
import { codeOf } from '../../system/errors.js';
import { canBeRepeated, type Exchange, type Reply } from '../exchange.js';
import { Resolver } from './addresses.js';
import { Connector } from './connector.js';
import { Http1Client } from './http1.js';
import { forwardOverHttp2, openSession, UnhandledError } from './http2.js';

/** Forwards requests to sites, over HTTP/2 where the site supports it and otherwise over HTTP/1. */
export class Upstream {
  readonly http1: Http1Client;
  private readonly connector: Connector;
  /** By HTTPS origin. Resolves to undefined for an origin that supports only HTTP/1. */
  private readonly sessions = new Map<string, Promise<ClientHttp2Session | undefined>>();

  /** With `publicInput`, local addresses are refused unless that URL is itself local. See `Resolver`. */
  constructor(stack: DisposalStack, insecure: boolean, publicInput: URL | undefined) {
    this.connector = new Connector(stack, new Resolver(publicInput), insecure);
    this.http1 = new Http1Client(this.connector);
  }

  async speaksHttp2(url: URL): Promise<boolean> {
    return (await this.sessionFor(url)) !== undefined;
  }

  /** A connection of its own, for a WebSocket. */
  connect(url: URL): Promise<Socket> {
    return this.connector.toSite(url, ['http/1.1']);
  }

  /** Forwards the request, and resolves when the response's headers have arrived. */
  async forward(exchange: Exchange, mayRetry = true): Promise<Reply> {
    const { url } = exchange;
    const session = await this.sessionFor(url);
    if (!session) return this.http1.forward(exchange);
    try {
      return await forwardOverHttp2(session, exchange);
    } catch (error) {
      const isUnhandled = error instanceof UnhandledError;
      if (isUnhandled && error.wantsHttp1) this.sessions.set(url.origin, Promise.resolve(undefined));
      // The site may close an idle session just as it is used again.
      const isRace = (session.closed || session.destroyed) && codeOf(error) === 'ECONNRESET';
      if (!(mayRetry && (isUnhandled || isRace) && canBeRepeated(exchange))) throw error;
      return this.forward({ ...exchange, body: Buffer.alloc(0) }, false);
    }
  }

  private async sessionFor(url: URL): Promise<ClientHttp2Session | undefined> {
    const { origin, protocol } = url;
    if (protocol !== 'https:') return undefined;
    const known = this.sessions.get(origin);
    const opening = known ?? this.open(url);
    this.sessions.set(origin, opening);
    const forget = (): unknown => this.sessions.get(origin) === opening && this.sessions.delete(origin);
    const session = await opening.catch((error: Error) => (forget(), Promise.reject(error)));
    if (!known || !(session?.closed || session?.destroyed)) return session;
    forget();
    return this.sessionFor(url);
  }

  private async open(url: URL): Promise<ClientHttp2Session | undefined> {
    const socket = (await this.connector.toSite(url, ['h2', 'http/1.1'])) as TLSSocket;
    if (socket.alpnProtocol === 'h2') return openSession(url.origin, socket);
    this.http1.adopt(url.origin, socket);
    return undefined;
  }
}
