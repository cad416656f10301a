import type { IncomingMessage } from 'node:http';
import type { Job } from '../system/job.js';
import { asksForDocument, corsHeadersFor, refusal, type Exchange, type Reply } from './exchange.js';
import type { AnimatedImages } from './images/animated-images.js';
import { labelOf, type Input } from './input.js';
import { LOCAL_ORIGIN, localReply } from './local/files.js';
import type { MediaStore } from './media-store.js';
import type { MockScripts } from './mock-scripts.js';
import type { RemoteSites } from './remote-sites.js';
import { withEarlyEndAllowed } from './rewrite/body.js';
import { mayBeDocument, rewriteDocument } from './rewrite/document.js';
import { asksForServiceWorker, type ServiceWorkers } from './service-workers.js';
import type { SvgInput } from './svg-input.js';
import type { Swaps } from './swaps.js';
import type { VideoCopies } from './video-copies.js';

export interface ReplySources {
  input: Input;
  scripts: MockScripts;
  swaps: Swaps;
  svg: SvgInput;
  images: AnimatedImages;
  media: MediaStore;
  videos: VideoCopies;
}

/** Answers a request from pagereel's own routes, a swap, a local file or the site, and adds the clock to documents. */
export class Replies {
  private hasRemoteDocument = false;

  constructor(
    private readonly parts: ReplySources,
    private readonly remote: RemoteSites,
    private readonly serviceWorkers: ServiceWorkers,
    private readonly job: Job,
  ) {}

  async to(exchange: Exchange): Promise<Reply> {
    return this.rewrite(exchange, await this.parts.images.inspect(exchange, await this.answer(exchange)));
  }

  private async answer(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { scripts, svg, images, media, videos } = this.parts;
    const own =
      svg.reply(exchange) ?? scripts.workerStarter(exchange) ?? this.serviceWorkers.imported(exchange);
    if (own) return own;
    if (url.pathname.startsWith(scripts.routes)) {
      const name = url.pathname.slice(scripts.routes.length);
      const reply =
        scripts.reply(name, exchange) ??
        (await images.reply(name, exchange)) ??
        (await media.receive(name, exchange)) ??
        (await videos.receive(name, exchange)) ??
        (await this.serviceWorkers.reply(name, exchange)) ??
        refusal(404, 'Not Found');
      return { ...reply, headers: { ...reply.headers, ...corsHeadersFor(request) } };
    }
    return videos.answer(exchange, () => this.fromSite(exchange));
  }

  private async fromSite(exchange: Exchange): Promise<Reply> {
    const { url, request } = exchange;
    const { swaps, input, media } = this.parts;
    const swapped = await swaps.reply(exchange);
    if (swapped) return swapped;
    if (url.origin === LOCAL_ORIGIN) {
      if (!input.local || this.mayBeFromRemotePage(request))
        return refusal(403, 'a remote page may not read local files');
      return localReply(exchange, input.local.root, input.local.file, this.job);
    }
    if (asksForDocument(request)) this.hasRemoteDocument = true;
    return media.withRanges(exchange, () => this.remote.answer(exchange));
  }

  /** A sandboxed local iframe sends the same headers as a remote page. So allow both until a remote page has loaded. */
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
          'response-cut-off',
          `The server of ${labelOf(url.href)} stopped before the end that it had announced, so part of the page may be missing.`,
        ),
      );
      return rewriteDocument(url, await svg.inspect(url, whole), scripts, (each) => swaps.matches(each));
    }
    // This copy has no clock. `Vary: Accept` keeps the browser's cache from reusing it for an iframe.
    return {
      ...reply,
      headers: { ...reply.headers, vary: [reply.headers.vary, 'Accept'].filter(Boolean).join(', ') },
    };
  }
}
