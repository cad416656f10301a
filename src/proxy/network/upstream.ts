import { lookup } from 'node:dns';
import http, { type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';
import { createRequire } from 'node:module';
import type { LookupFunction } from 'node:net';
import { Readable, type Duplex } from 'node:stream';
import type HttpProxy from 'http-proxy';
import { getProxyForUrl } from 'proxy-from-env';
import type { DisposalStack } from '../../system/disposal.js';
import { codeOf } from '../../system/errors.js';
import type { Exchange, Reply } from '../exchange.js';
import { LARGEST_HEADERS } from './listener.js';

type Agent = http.Agent & { addRequest(request: ClientRequest, options: RequestOptions): void };

/** Browsers keep every name under "localhost" on this machine, whatever the system's resolver says. */
const lookupLikeBrowser: LookupFunction = (name, options, callback) =>
  lookup(name.replace(/^.+\.localhost$/i, 'localhost'), options, callback);

/** The way to the sites: directly, or through the proxy that the environment names. */
export class Upstream {
  private readonly proxy = loadHttpProxy().createProxyServer();
  private readonly agents = new Map<string, Promise<http.Agent>>();

  constructor(
    private readonly stack: DisposalStack,
    private readonly insecure: boolean,
  ) {}

  /** Sends the request on, and resolves when the answer's headers have come. */
  async forward(exchange: Exchange): Promise<Reply> {
    const { url, request, response } = exchange;
    const buffer =
      exchange.body || exchange.isShared ? Readable.from(exchange.body ? [exchange.body] : []) : undefined;
    let outgoing: ClientRequest | undefined;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        const onRequest = (sent: ClientRequest): void => {
          outgoing = sent;
          response.once('close', () => response.writableFinished || exchange.isShared || sent.destroy());
          sent.once('response', (body) => {
            resolve({
              status: body.statusCode ?? 502,
              statusText: body.statusMessage,
              headers: body.headers,
              body,
            });
          });
        };
        this.optionsFor(url, request, onRequest)
          .then((options) =>
            this.proxy.web(request, response, { ...options, buffer, selfHandleResponse: true }, reject),
          )
          .catch(reject);
      });
    } catch (error) {
      // The site may close an idle connection just as it is used again.
      const isRace = outgoing?.reusedSocket && codeOf(error) === 'ECONNRESET' && !response.destroyed;
      if (isRace && request.method === 'GET') return this.forward(exchange);
      throw error;
    }
  }

  async forwardSocket(url: URL, request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const options = await this.optionsFor(url, request, (sent) => {
      sent.once('socket', (far) => socket.once('close', () => far.destroy()));
    });
    this.proxy.ws(request, socket, head, options, () => socket.destroy());
  }

  private async optionsFor(
    url: URL,
    request: IncomingMessage,
    onRequest: (sent: ClientRequest) => void,
  ): Promise<HttpProxy.ServerOptions> {
    delete request.headers['proxy-authorization'];
    delete request.headers['proxy-connection'];
    const agent = (await this.agentFor(url)) as Agent;
    const path = (request.url ?? '/').replace(/^https?:\/\/[^/?]*/, '');
    const addRequest = (sent: ClientRequest, options: RequestOptions): void => {
      // http-proxy merges repeated slashes, which changes what some URLs mean.
      Object.assign(sent, { path, maxHeaderSize: LARGEST_HEADERS });
      onRequest(sent);
      agent.addRequest(sent, { ...options, protocol: url.protocol, lookup: lookupLikeBrowser });
    };
    const target = { protocol: url.protocol, hostname: url.hostname.replace(/^\[|\]$/g, ''), port: url.port };
    return {
      target,
      ignorePath: true,
      secure: !this.insecure,
      agent: { protocol: url.protocol, keepAlive: true, maxSockets: Infinity, addRequest },
    };
  }

  private agentFor(url: URL): Promise<http.Agent> {
    const via = getProxyForUrl(url.href);
    const key = `${url.protocol} ${via}`;
    if (!this.agents.has(key)) {
      const created = createAgent(url.protocol === 'https:', via);
      this.agents.set(key, created);
      this.stack.defer(async () => (await created).destroy());
    }
    return this.agents.get(key)!;
  }
}

async function createAgent(isSecure: boolean, via: string): Promise<http.Agent> {
  const options = { keepAlive: true };
  if (!via) return isSecure ? new https.Agent(options) : new http.Agent(options);
  if (isSecure) return new (await import('https-proxy-agent')).HttpsProxyAgent(via, options);
  return new (await import('http-proxy-agent')).HttpProxyAgent(via, options);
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
