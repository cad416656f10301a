import type { IncomingMessage } from 'node:http';
import type { Job } from '../system/job.js';
import { shellWord } from '../system/shell.js';
import {
  asksForDocument,
  asksForTopDocument,
  mediaTypeOf,
  refusal,
  replyWith,
  withCors,
  withHeaders,
  type Exchange,
  type Reply,
} from './exchange.js';
import { Clipboard } from './clipboard.js';
import { labelOf } from './input.js';
import { LOCAL_ORIGIN, localReply } from './local/files.js';
import type { SiteParts } from './parts.js';
import { withEarlyEndAllowed } from './rewrite/body.js';
import { mayBeDocument, rewriteDocument } from './rewrite/document.js';
import { asksForServiceWorker, ServiceWorkers } from './service-workers.js';

const PDF_STAND_IN = '<!doctype html><body bgcolor="#525659">';

/** Answers a request from pagereel's own routes, a swap, a local file or the site, and adds the clock to documents. */
export class Replies {
  private readonly serviceWorkers: ServiceWorkers;
  private readonly clipboard = new Clipboard();
  private hasRemoteDocument = false;

  constructor(
    private readonly parts: SiteParts,
    private readonly job: Job,
  ) {
    this.serviceWorkers = new ServiceWorkers(parts);
  }

  async to(exchange: Exchange): Promise<Reply> {
    return this.rewrite(exchange, await this.parts.images.inspect(exchange, await this.answer(exchange)));
  }

  private async answer(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { scripts, svg, images, media, videos, timing } = this.parts;
    const own =
      svg.reply(exchange) ?? scripts.workerStarter(exchange) ?? this.serviceWorkers.imported(exchange);
    if (own) return own;
    if (url.pathname.startsWith(scripts.routes)) {
      const name = url.pathname.slice(scripts.routes.length);
      const reply =
        scripts.reply(name, exchange) ??
        (await timing?.reply(name, exchange)) ??
        (await this.clipboard.reply(name, exchange)) ??
        (await images.reply(name, exchange)) ??
        (await media.receive(name, exchange)) ??
        (await videos.receive(name, exchange)) ??
        (await this.serviceWorkers.reply(name, exchange)) ??
        refusal(404, 'Not Found');
      return withCors(reply, request);
    }
    return videos.answer(exchange, () => this.fromSite(exchange));
  }

  private async fromSite(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { rules, input, media, remote } = this.parts;
    const swapped = await rules.swappedReply(exchange);
    if (swapped) return swapped;
    if (url.origin === LOCAL_ORIGIN) {
      if (!input.local || this.mayBeFromRemotePage(request))
        return refusal(403, 'a remote page may not read local files');
      return localReply(exchange, input.local.root, input.local.file, this.job);
    }
    if (asksForDocument(request)) this.hasRemoteDocument = true;
    return media.withRanges(exchange, () => remote.answer(exchange));
  }

  /** A sandboxed local iframe sends the same headers as a remote page. So allow both until a remote page has loaded. */
  private mayBeFromRemotePage({ headers }: IncomingMessage): boolean {
    const isOwn =
      /^(none|same-origin)$/.test(String(headers['sec-fetch-site'])) ||
      headers.referer?.startsWith(`${LOCAL_ORIGIN}/`);
    return this.hasRemoteDocument && !isOwn;
  }

  private async rewrite({ url, request }: Exchange, reply: Reply): Promise<Reply> {
    if (asksForServiceWorker(request)) return this.serviceWorkers.starterFor(url, reply);
    if (asksForDocument(request) && !asksForTopDocument(request) && isPdf(reply)) {
      reply.body.destroy();
      this.job.warn(
        'missing-media',
        `The PDF ${labelOf(url.href)} is left blank, because no browser's viewer follows the page's clock. Show a picture of it with --swap ${shellWord(`${url.pathname}=picture.svg`)}.`,
      );
      return rewriteDocument(url, replyWith(200, 'text/html', PDF_STAND_IN), this.parts);
    }
    if (!mayBeDocument(reply) || request.method === 'HEAD') return reply;
    if (asksForDocument(request)) {
      const whole = await withEarlyEndAllowed(reply, () =>
        this.job.warn(
          'response-cut-off',
          `The server of ${labelOf(url.href)} stopped before the end that it had announced, so part of the page may be missing.`,
        ),
      );
      return rewriteDocument(url, await this.parts.svg.inspect(url, whole), this.parts);
    }
    // This copy has no clock. `Vary: Accept` keeps the browser's cache from reusing it for an iframe.
    return withHeaders(reply, { vary: [reply.headers.vary, 'Accept'].filter(Boolean).join(', ') });
  }
}

/** One that is sent as an attachment is a download, and shows nothing. */
function isPdf({ status, headers }: Reply): boolean {
  const isShown = status === 200 && !/^attachment/i.test(headers['content-disposition'] ?? '');
  return isShown && /^(application|text)\/(x-)?pdf$/.test(mediaTypeOf(headers));
}
