import { createWriteStream } from 'node:fs';
import { get, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { withDeadline } from '../system/waiting.js';
import { asksForMedia, replyWith, type Exchange, type Reply } from './exchange.js';
import { fileReply } from './local/file-reply.js';
import type { ProxyAddress } from './network/listener.js';
import type { BodyStore, SavedFile } from './stored-body.js';
import { authorizationFor, withoutFragment } from './urls.js';

const MOST_REDIRECTS = 20;
/** A response of unknown length that lasts longer than this is a live stream. */
const LIVE_AFTER_MS = 3000;
/**
 * A browser stops reading a long response once it has buffered enough. The stalled response then blocks one of its six
 * connections, or much of its HTTP/2 window.
 */
const MOST_LONG_ANSWERS = 1;
/** A browser reads a response of this size to its end, whether or not it needs the data yet. */
const SHORT_ANSWER_BYTES = 2 ** 19;

/** Keeps whole media files on disk: to seek in those whose server has no byte ranges, and to mix their sound. */
export class MediaStore {
  private readonly stored = new Map<string, Promise<SavedFile | undefined>>();
  private readonly requestHeaders = new Map<string, IncomingHttpHeaders>();
  private longAnswers = 0;

  constructor(
    private readonly store: BodyStore,
    private readonly timeoutMs: number,
  ) {}

  /** Keeps many large videos from starving other requests, by having the browser fetch the later ones piece by piece. */
  limitRange({ request, response }: Exchange): void {
    const start = /^bytes=(\d+)-$/.exec(request.headers.range ?? '')?.[1];
    if (start === undefined || !asksForMedia(request)) return;
    if (this.longAnswers >= MOST_LONG_ANSWERS) {
      request.headers.range += String(Number(start) + SHORT_ANSWER_BYTES - 1);
      return;
    }
    this.longAnswers++;
    response.once('close', () => this.longAnswers--);
  }

  /** Responds to a media element with the byte range that it asks for, even if the server does not support ranges. */
  async withRanges(exchange: Exchange, forward: () => Promise<Reply>): Promise<Reply> {
    const { url, request, response } = exchange;
    if (!asksForMedia(request)) return forward();
    this.requestHeaders.set(url.href, { ...request.headers });
    const { range } = request.headers;
    if (!this.stored.has(url.href)) {
      const reply = await forward();
      if (reply.status !== 200 || reply.headers['content-encoding']) return reply;
      const limit =
        'content-length' in reply.headers ? this.timeoutMs : Math.min(this.timeoutMs, LIVE_AFTER_MS);
      const saving = this.store.save(reply.body, reply.headers);
      const giveUp = (): undefined => void reply.body.destroy();
      // If the browser aborted the download, the file may be fine, so the next request tries again.
      const fail = (): undefined => void (response.destroyed && this.stored.delete(url.href));
      this.stored.set(url.href, withDeadline(saving, limit, giveUp).catch(fail));
    }
    const stored = await this.stored.get(url.href);
    if (response.destroyed) throw new Error('the browser has left');
    if (!stored) return this.stored.has(url.href) ? forward() : this.withRanges(exchange, forward);
    // Restore the range, which saving a HAR file changes in order to fetch the whole file.
    request.headers.range = range;
    const reply = await fileReply(request, stored.file, 'application/octet-stream');
    const type = stored.headers['content-type'] ?? 'application/octet-stream';
    return { ...reply, headers: { ...stored.headers, ...reply.headers, 'content-type': type } };
  }

  /** Takes sound from the page: the content of a blob or data URL, or piece after piece of what Web Audio plays. */
  async receive(name: string, { url, request }: Exchange): Promise<Reply | undefined> {
    if (!name.startsWith('sound/')) return undefined;
    if (request.method === 'POST') {
      const earlier = await this.stored.get(url.href);
      if (earlier) await pipeline(request, createWriteStream(earlier.file, { flags: 'a' }));
      else this.stored.set(url.href, Promise.resolve(await this.store.save(request)));
    }
    return replyWith(200, 'text/plain', '');
  }

  /** The whole file that a media element played. It is fetched through the proxy, so that swaps and cookies apply. */
  async fileOf(href: string, proxy: ProxyAddress): Promise<string> {
    const url = withoutFragment(href);
    let stored = await this.stored.get(url);
    stored ??= await this.store.save(await this.download(url, proxy, MOST_REDIRECTS));
    this.stored.set(url, Promise.resolve(stored));
    return stored.file;
  }

  private async download(url: string, proxy: ProxyAddress, redirectsLeft: number): Promise<Readable> {
    const { cookie, referer, 'user-agent': agent } = this.requestHeaders.get(url) ?? {};
    const known = Object.entries({ cookie, referer, 'user-agent': agent }).filter(([, value]) => value);
    const headers = {
      ...Object.fromEntries(known),
      host: new URL(url).host,
      'sec-fetch-site': 'none',
      'proxy-authorization': authorizationFor(proxy),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      get({ host: proxy.ownHost, port: proxy.port, path: url, headers, agent: false }, resolve).on(
        'error',
        reject,
      ),
    );
    if (response.statusCode === 200) return response;
    response.destroy();
    const { location } = response.headers;
    if (location && redirectsLeft > 0)
      return this.download(new URL(location, url).href, proxy, redirectsLeft - 1);
    throw new Error(`the answer was ${response.statusCode}`);
  }
}
