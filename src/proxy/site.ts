import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Settings } from '../options/schema.js';
import { messageOf } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { AnimatedImages } from './images/animated-images.js';
import type { MediaStore } from './media-store.js';
import type { CookieLifetimes } from './cookie-lifetimes.js';
import {
  asksForDocument,
  corsHeadersFor,
  demandHttp1,
  failRequest,
  isHttp2,
  refusal,
  withoutHopHeaders,
  type Exchange,
  type Reply,
} from './exchange.js';
import { labelOf, type Input } from './input.js';
import { LOCAL_ORIGIN, localReply } from './local/files.js';
import type { MockScripts } from './mock-scripts.js';
import { NotInHarError } from './har/reader.js';
import { LocalNetworkError } from './network/addresses.js';
import { explainFailure } from './network/explain.js';
import { NeedsHttp1, RemoteSites, type SharedAnswers } from './remote-sites.js';
import { withEarlyEndAllowed } from './rewrite/body.js';
import { mayBeDocument, rewriteDocument } from './rewrite/document.js';
import { asksForServiceWorker, ServiceWorkers } from './service-workers.js';
import type { SvgInput } from './svg-input.js';
import type { Swaps } from './swaps.js';
import { urlMatcher } from './url-glob.js';

export interface SiteParts {
  input: Input;
  scripts: MockScripts;
  swaps: Swaps;
  svg: SvgInput;
  images: AnimatedImages;
  media: MediaStore;
  cookies: CookieLifetimes;
  shared: SharedAnswers;
}

/** Decides what the browser gets for each request. */
export class Site {
  /** Delays each answer. */
  beforeAnswer: (() => Promise<void>) | undefined;
  readonly remote: RemoteSites;
  private readonly blockers: Array<(url: URL) => boolean>;
  private readonly serviceWorkers: ServiceWorkers;
  private readonly failures = new Map<string, string>();
  private readonly refused = new Set<string>();
  /** With the time at which each began. */
  private readonly open = new Map<URL, number>();
  private hasRemoteDocument = false;

  constructor(
    private readonly parts: SiteParts,
    settings: Settings,
    private readonly job: Job,
  ) {
    this.remote = new RemoteSites(parts.input, settings, parts.shared, job);
    this.blockers = settings.block.map(urlMatcher);
    this.serviceWorkers = new ServiceWorkers(parts.scripts, parts.images, {
      hasAny: settings.block.length + settings.swap.length > 0,
      isSwapped: (url) => parts.swaps.matches(url),
      isBlocked: (url) => this.blockers.some((matches) => matches(url)),
    });
  }

  /** The requests that have not been answered in full. */
  openRequests(): string[] {
    return [...this.open.keys()].map((url) => labelOf(url.href));
  }

  /** When the latest of them began, by `performance.now()`. */
  latestOpenSince(): number | undefined {
    return [...this.open.values()].at(-1);
  }

  /** Why the proxy failed a request, which the browser only sees as a network error. */
  failureOf(href: string): string | undefined {
    return this.failures.get(withoutFragment(href));
  }

  /** The request failed on purpose. */
  wasRefused(href: string): boolean {
    return this.refused.has(withoutFragment(href));
  }

  async request(exchange: Exchange): Promise<void> {
    const { url, request, response } = exchange;
    const { scripts, cookies } = this.parts;
    if (this.refuses(url, request)) {
      this.refused.add(url.href);
      return failRequest(exchange);
    }
    this.open.set(url, performance.now());
    this.failures.delete(url.href);
    response.once('close', () => this.open.delete(url));
    try {
      this.parts.media.limitRange(exchange);
      if (this.beforeAnswer && !url.pathname.startsWith(scripts.routes)) await this.beforeAnswer();
      const reply = await this.rewrite(
        exchange,
        await this.parts.images.inspect(exchange, await this.answer(exchange)),
      );
      this.job.log(`${request.method} ${labelOf(url.href)}: ${reply.status}`);
      if (!url.pathname.startsWith(scripts.routes)) this.remote.credentials.addToResponse(url, reply.headers);
      if (!scripts.previewOrigin) cookies.keep(url, reply.headers, scripts.pageTime);
      exchange.editHeaders?.(reply.headers);
      reply.body.once(
        'error',
        (error) => response.destroyed || this.failures.set(url.href, explainFailure(url, error)),
      );
      await send(exchange, reply);
    } catch (error) {
      if (response.destroyed) return;
      if (error instanceof NeedsHttp1) return demandHttp1(exchange);
      this.job.log(`${request.method} ${labelOf(url.href)}: ${messageOf(error)}`);
      const reason = error instanceof NotInHarError ? error.message : explainFailure(url, error);
      this.failures.set(url.href, reason);
      // The browser does not report the requests of every worker, and its own have no referrer.
      const isRefusal = error instanceof NotInHarError || error instanceof LocalNetworkError;
      const isOfPage = (request.headers.referer ?? request.headers.origin) && url.pathname !== '/favicon.ico';
      if (isRefusal && isOfPage && !asksForDocument(request))
        this.job.warn(`Request failed: ${labelOf(url.href)}: ${reason}.`);
      failRequest(exchange);
    }
  }

  upgrade(url: URL, request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const asTyped = new URL(url.href.replace(/^http/, 'ws'));
    if (url.origin === LOCAL_ORIGIN || this.refuses(url, request) || this.refuses(asTyped, request))
      return void socket.destroy();
    this.remote.upgrade(url, request, socket, head);
  }

  private refuses(url: URL, { headers }: IncomingMessage): boolean {
    if (url.pathname.startsWith(this.parts.scripts.routes)) return false;
    // A page that was fetched ahead would be shown later without the clock, or with the wrong time.
    const isSpeculative = /prefetch|prerender/.test(
      String(headers['sec-purpose'] ?? headers.purpose ?? headers['x-moz']),
    );
    return isSpeculative || this.blockers.some((matches) => matches(url));
  }

  private async answer(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { scripts, swaps, svg, input, images, media } = this.parts;
    const own =
      svg.reply(exchange) ?? scripts.workerStarter(exchange) ?? this.serviceWorkers.imported(exchange);
    if (own) return own;
    if (url.pathname.startsWith(scripts.routes)) {
      const name = url.pathname.slice(scripts.routes.length);
      const reply =
        scripts.reply(name, exchange) ??
        (await images.reply(name, exchange)) ??
        (await media.receive(name, exchange)) ??
        (await this.serviceWorkers.reply(name, exchange)) ??
        refusal(404, 'Not Found');
      return { ...reply, headers: { ...reply.headers, ...corsHeadersFor(request) } };
    }
    const swapped = await swaps.reply(exchange);
    if (swapped) return swapped;
    if (url.origin === LOCAL_ORIGIN) {
      if (!input.local || this.mayBeFromRemotePage(request))
        return refusal(403, 'a remote page may not read local files');
      return localReply(exchange, input.local.root, input.local.file);
    }
    if (asksForDocument(request)) this.hasRemoteDocument = true;
    return media.withRanges(exchange, () => this.remote.answer(exchange));
  }

  /** A sandboxed local frame looks as foreign as a remote one, so it is trusted while there is no remote one. */
  private mayBeFromRemotePage({ headers }: IncomingMessage): boolean {
    const isOwn =
      /^(none|same-origin)$/.test(String(headers['sec-fetch-site'])) ||
      headers.referer?.startsWith(`${LOCAL_ORIGIN}/`);
    return this.hasRemoteDocument && !isOwn;
  }

  private async rewrite({ url, request }: Exchange, reply: Reply): Promise<Reply> {
    const { scripts, swaps, svg } = this.parts;
    if (asksForServiceWorker(request)) return this.serviceWorkers.starterFor(url, reply);
    if (!mayBeDocument(reply) || request.method === 'HEAD') return reply;
    if (asksForDocument(request)) {
      const whole = await withEarlyEndAllowed(reply, () =>
        this.job.warn(
          `The server of ${labelOf(url.href)} stopped before the end that it had announced, so part of the page may be missing.`,
        ),
      );
      return rewriteDocument(url, await svg.inspect(url, whole), scripts, (each) => swaps.matches(each));
    }
    // The cache must not hand this copy, which has no clock, to a frame.
    return {
      ...reply,
      headers: { ...reply.headers, vary: [reply.headers.vary, 'Accept'].filter(Boolean).join(', ') },
    };
  }
}

async function send(exchange: Exchange, { status, statusText, headers, body }: Reply): Promise<void> {
  const { response } = exchange;
  // Pinning and HTTP/3 would take the browser round the proxy.
  const { 'alt-svc': _1, 'strict-transport-security': _2, ...kept } = withoutHopHeaders(headers);
  if (isHttp2(exchange)) response.writeHead(status, kept);
  else response.writeHead(status, statusText, kept);
  if (kept['content-length'] === undefined) response.flushHeaders();
  await pipeline(body, response);
}

function withoutFragment(href: string): string {
  return href.replace(/#.*/s, '');
}
