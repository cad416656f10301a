import { Agent, type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type HttpProxy from 'http-proxy';
import { codeOf } from '../../system/errors.js';
import { bodyOf, canBeRepeated, onUnwanted, type Exchange, type Reply } from '../exchange.js';
import { companyProxyFor, hostOf, portOf } from './addresses.js';
import { loginFor, proxyRefusal, type Connector } from './connector.js';
import { cutOff } from './explain.js';
import { LARGEST_HEADERS } from './listener.js';
import { tidyNextAnswer } from './tidy-answer.js';

interface Destination extends RequestOptions {
  open: () => Promise<Socket>;
}

/** A keep-alive agent that opens new connections with each request's own `open` function. */
export class Pool extends Agent {
  declare addRequest: (request: ClientRequest, options: Destination) => void;

  override createConnection(
    options: RequestOptions,
    done?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    (options as Destination).open().then(
      (socket) => done!(null, socket),
      (error: Error) => done!(error, undefined!),
    );
  }
}

/** HTTP/1 and WebSockets to sites, through http-proxy. */
export class Http1Client {
  private readonly proxy = loadHttpProxy().createProxyServer();
  private readonly pools = {
    'http:': new Pool({ keepAlive: true }),
    'https:': new Pool({ keepAlive: true }),
    // Not kept alive: a WebSocket needs a tunnel to the site, and an idle connection may end at a company proxy.
    webSockets: new Pool(),
  };
  private readonly unused = new Map<string, Socket>();

  constructor(private readonly connector: Connector) {}

  /** Keeps the connection on which the site chose HTTP/1, for the next request to use. */
  adopt(origin: string, socket: Socket): void {
    this.unused.set(origin, socket);
  }

  async forward(exchange: Exchange): Promise<Reply> {
    const { url, request, response } = exchange;
    const via = url.protocol === 'http:' ? companyProxyFor(url) : undefined;
    let outgoing: ClientRequest | undefined;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        const options = this.optionsFor(url, request, via, (sent) => {
          outgoing = sent;
          onUnwanted(exchange, () => sent.destroy());
          // http-proxy does not report a reset after the browser has disconnected, or an unrequested upgrade.
          sent.once('error', reject).once('close', () => reject(cutOff()));
          sent.once('response', (body) => {
            // Node treats a reset as the normal end of a body that has no Content-Length.
            sent.once('error', (error) => body.complete || body.destroy(error));
            const { statusCode: status = 502, statusMessage: statusText, headers } = body;
            if (via && status === 407) sent.destroy(proxyRefusal(status));
            else resolve({ status, statusText, headers, body });
          });
        });
        const headers = via && loginFor(via);
        this.proxy.web(
          request,
          response,
          { ...options, headers, buffer: bodyOf(exchange), selfHandleResponse: true },
          reject,
        );
      });
    } catch (error) {
      // The site may close an idle connection just as it is used again.
      const isRace = outgoing?.reusedSocket && codeOf(error) === 'ECONNRESET';
      if (isRace && canBeRepeated(exchange)) return this.forward({ ...exchange, body: Buffer.alloc(0) });
      throw error;
    }
  }

  forwardSocket(url: URL, request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    return new Promise((resolve, reject) => {
      const options = this.optionsFor(url, request, undefined, (sent) => {
        sent.once('socket', (far) => socket.once('close', () => far.destroy()));
        sent.once('close', resolve);
      });
      this.proxy.ws(request, socket, head, options, reject);
    });
  }

  /** With `via`, the request goes to that company proxy, and so needs an absolute URL. */
  private optionsFor(
    url: URL,
    request: IncomingMessage,
    via: URL | undefined,
    onRequest: (sent: ClientRequest) => void,
  ): HttpProxy.ServerOptions {
    const protocol = url.protocol as 'http:' | 'https:';
    const open = async (): Promise<Socket> => {
      const unused = this.unused.get(url.origin);
      this.unused.delete(url.origin);
      if (unused && !unused.destroyed) return unused;
      return via ? this.connector.toProxy(url, via) : this.connector.toSite(url, ['http/1.1']);
    };
    const addRequest = (sent: ClientRequest, options: RequestOptions): void => {
      // http-proxy merges repeated slashes, which changes what some URLs mean.
      const path = `${via ? url.origin : ''}${pathOf(request)}`;
      Object.assign(sent, { path, maxHeaderSize: LARGEST_HEADERS });
      sent.once('socket', tidyNextAnswer);
      onRequest(sent);
      this.pools[request.headers.upgrade ? 'webSockets' : protocol].addRequest(sent, { ...options, open });
    };
    return {
      target: { protocol, hostname: hostOf(url), port: String(portOf(url)) },
      ignorePath: true,
      agent: { protocol, keepAlive: true, maxSockets: Infinity, addRequest },
    };
  }
}

/** The path and query exactly as the browser sent them, without normalising. */
export function pathOf({ url = '/' }: IncomingMessage): string {
  return url.replace(/^https?:\/\/[^/?]*/, '');
}

/** http-proxy keeps a reference to `util._extend`, whose use makes Node 22 and later print a warning. */
function loadHttpProxy(): typeof HttpProxy {
  const require = createRequire(import.meta.url);
  const util = require('node:util') as { _extend: unknown };
  const deprecated = util._extend;
  util._extend = Object.assign;
  try {
    return require('http-proxy') as typeof HttpProxy;
  } finally {
    util._extend = deprecated;
  }
}
