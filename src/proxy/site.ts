import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { messageOf } from '../system/errors.js';
import type { Job } from '../system/job.js';
import {
  asksForDocument,
  asksForTopDocument,
  demandHttp1,
  failRequest,
  replyWith,
  onClosed,
  sendReply,
  type Exchange,
  type Reply,
} from './exchange.js';
import { NotInHarError } from './har/reader.js';
import { labelOf } from './input.js';
import { LOCAL_ORIGIN } from './local/files.js';
import { LocalNetworkError } from './network/addresses.js';
import { explainFailure } from './network/explain.js';
import type { SiteParts } from './parts.js';
import { NeedsHttp1 } from './remote-sites.js';
import { Replies } from './replies.js';
import { CALL_HOST } from './rewrite/csp.js';
import { isThirdPartyCall } from './third-party.js';
import { isHotReload } from './timing/hot-reload.js';
import { PageSocket } from './timing/page-socket.js';
import { withoutFragment } from './urls.js';

interface RequestWatcher {
  started(id: string, request: ReturnType<typeof kindOf>): void;
  answered(id: string, outcome: { status: number; statusText?: string }): void;
  ended(id: string, error?: string): void;
}

/** Responds to each request of the browser or refuses it, and knows which are open and why some failed. */
export class Site {
  private watcher: RequestWatcher | undefined;
  private count = 0;
  private readonly replies: Replies;
  private readonly failures = new Map<string, string>();
  /** By URL, how many refused prefetches the browser has yet to report as failed. */
  private readonly prefetches = new Map<string, number>();
  private readonly thirdPartyCalls = new Set<string>();
  /** The open requests, each with the time at which it began. */
  private readonly open = new Map<URL, number>();

  constructor(
    private readonly parts: SiteParts,
    private readonly job: Job,
  ) {
    this.replies = new Replies(parts, job);
  }

  /** For a browser that reports no requests to its driver. Its tab exists only once this site has an address. */
  reportTo(watcher: RequestWatcher): void {
    this.watcher = watcher;
  }

  needsHttp1(origin: string): boolean {
    return this.parts.remote.http1Origins.has(origin);
  }

  /** The requests that have not been answered in full. */
  openRequests(): string[] {
    return [...this.open.keys()].map((url) => labelOf(url.href));
  }

  /** When the latest open request began, by `performance.now()`. */
  latestOpenSince(): number | undefined {
    return [...this.open.values()].at(-1);
  }

  /** Why the proxy failed a request, which the browser only sees as a network error. */
  failureOf(href: string): string | undefined {
    return this.failures.get(withoutFragment(href));
  }

  /** True if a refused prefetch explains a network error of this URL. Each prefetch explains only one. */
  takeRefusedPrefetch(href: string): boolean {
    const url = withoutFragment(href);
    const count = this.prefetches.get(url) ?? 0;
    if (count > 0) this.prefetches.set(url, count - 1);
    return count > 0 && !this.failures.has(url);
  }

  warnOfFailure(href: string, reason: string): void {
    const code = this.thirdPartyCalls.has(withoutFragment(href)) ? 'third-party-failed' : 'request-failed';
    this.job.warn(code, `Request failed: ${labelOf(href)}: ${reason}.`);
  }

  async request(exchange: Exchange): Promise<void> {
    const { url, request, response } = exchange;
    const { input, options, scripts, rules, media, cookies, remote, timing } = this.parts;
    const id = String(this.count++);
    this.watcher?.started(id, kindOf(exchange));
    const isRefused = rules.isBlocked(url) || isPrefetch(request);
    onClosed(exchange, () =>
      this.watcher?.ended(id, isRefused || this.failures.has(url.href) ? 'failed' : undefined),
    );
    if (isPrefetch(request)) {
      this.prefetches.set(url.href, (this.prefetches.get(url.href) ?? 0) + 1);
      return failRequest(exchange);
    }
    if (isRefused) return this.fail(exchange);
    if (request.headers.accept === 'text/event-stream' && !isHotReload(url)) this.warnIfPreviewed(url);
    if (isThirdPartyCall(exchange, input.url)) this.thirdPartyCalls.add(url.href);
    else this.thirdPartyCalls.delete(url.href);
    this.open.set(url, performance.now());
    this.failures.delete(url.href);
    onClosed(exchange, () => this.open.delete(url));
    try {
      media.limitRange(exchange);
      const isOfSite = !url.pathname.startsWith(scripts.routes);
      if (isOfSite) await options.beforeAnswer?.();
      const ask = (): Promise<Reply> => this.replies.to(exchange);
      const reply = await (timing && isOfSite ? timing.answer(exchange, ask) : ask());
      if (url.hostname !== CALL_HOST) this.job.log(`${request.method} ${labelOf(url.href)}: ${reply.status}`);
      this.watcher?.answered(id, { status: reply.status, statusText: reply.statusText });
      if (isOfSite) remote.credentials.addToResponse(url, reply.headers);
      if (!options.preview) cookies.keep(url, reply.headers, scripts.pageTime);
      exchange.editHeaders?.(reply.headers);
      reply.body.once(
        'error',
        (error) => response.destroyed || this.failures.set(url.href, explainFailure(url, error)),
      );
      await sendReply(exchange, reply);
    } catch (error) {
      if (response.destroyed) return;
      if (error instanceof NeedsHttp1) return demandHttp1(exchange);
      this.noteFailure(exchange, error);
      this.fail(exchange);
    }
  }

  upgrade(asked: URL, request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { rules, remote, scripts, timing } = this.parts;
    // The mocks add this to the query of the sockets that they control.
    const isMocked = asked.search.endsWith(scripts.routes);
    const url = isMocked ? new URL(asked.href.slice(0, -scripts.routes.length - 1)) : asked;
    const asTyped = new URL(url.href.replace(/^http/, 'ws'));
    if (url.origin === LOCAL_ORIGIN || rules.isBlocked(url) || rules.isBlocked(asTyped))
      return void socket.destroy();
    const upgrade = { request, socket, head };
    if (!isHotReload(url, request.headers['sec-websocket-protocol'])) this.warnIfPreviewed(asTyped);
    if (!isMocked || !timing) return remote.passSocket(url, upgrade);
    const conversation = remote.converse(url, upgrade);
    PageSocket.open(conversation, upgrade, scripts.routes, timing.timetable, this.job).catch(() =>
      socket.destroy(),
    );
  }

  private warnIfPreviewed({ href }: URL): void {
    const { preview } = this.parts.options;
    if (preview && preview.script === undefined)
      this.job.warn(
        'not-in-preview',
        `${labelOf(href)} sends in real time here. A recording plays it at its own pace.`,
      );
  }

  private fail(exchange: Exchange): void {
    const isFrame = asksForDocument(exchange.request) && !kindOf(exchange).isNavigation;
    if (!this.parts.options.quirks?.hangsOnFailedFrame || !isFrame || exchange.response.headersSent)
      return failRequest(exchange);
    sendReply(exchange, replyWith(502, 'text/plain', ' ')).catch(() => {});
  }

  private noteFailure({ url, request }: Exchange, error: unknown): void {
    this.job.log(`${request.method} ${labelOf(url.href)}: ${messageOf(error)}`);
    const reason = error instanceof NotInHarError ? error.message : explainFailure(url, error);
    this.failures.set(url.href, reason);
    // Warn here too, since the browser does not report every worker's requests. Its own background requests have no referrer.
    const isRefusal = error instanceof NotInHarError || error instanceof LocalNetworkError;
    const isOfPage = (request.headers.referer ?? request.headers.origin) && url.pathname !== '/favicon.ico';
    if (isRefusal && isOfPage && !asksForDocument(request)) this.warnOfFailure(url.href, reason);
  }
}

/** Prefetches are refused, because their pages would be shown later without the clock, or with the wrong time. */
function isPrefetch({ headers }: IncomingMessage): boolean {
  return /prefetch|prerender/.test(String(headers['sec-purpose'] ?? headers.purpose ?? headers['x-moz']));
}

function kindOf({ url, request }: Exchange): { url: string; isNavigation: boolean; holdsClock: boolean } {
  const { 'sec-fetch-dest': destination, accept = '' } = request.headers;
  const isPart = destination
    ? /^(style|image|font|script|track)$/.test(String(destination))
    : /^(image\/|text\/css)/.test(accept);
  return {
    url: url.href,
    isNavigation: asksForTopDocument(request),
    holdsClock: asksForDocument(request) || isPart,
  };
}
