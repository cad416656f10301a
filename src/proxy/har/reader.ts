import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { messageOf } from '../../system/errors.js';
import {
  asksForMedia,
  preflightedMethod,
  preflightReply,
  replyWith,
  type Exchange,
  type Reply,
} from '../exchange.js';
import { readAll } from '../rewrite/body.js';
import type { Replayer } from '../replay.js';
import { parseUrl, withoutFragment } from '../urls.js';
import { CREATOR, isMocked, type Entry } from './format.js';
import { headersOf } from './headers.js';
import { adviceOnBody, bodyOf, mayBeRecoded } from './saved-body.js';
import { closestTo } from './saved-request.js';
import { openHar, type HarSource } from './source.js';
import { conversationOf, logOf } from './timing.js';

/** The file has no answer to a request. */
export class NotInHarError extends Error {}

/** `--har`: what sites answered once. */
export class HarFile {
  /** When it was recorded. */
  readonly date: number | undefined;
  /** With this, `crypto` gives the page the ids that it sent when the file was saved. */
  readonly cryptoKey: string | undefined;
  /** Another program has written it. */
  readonly isExport: boolean;
  private readonly path: string;
  private readonly pageId: string | undefined;
  private readonly entries = new Map<string, Entry[]>();
  private readonly http1Origins = new Set<string>();

  /** If several scenes were saved in the file, the answers and the date of the one with this `title` are preferred. */
  static async read(path: string, title = '', onFile?: (path: string) => void): Promise<HarFile> {
    return new HarFile(await openHar('--har', path, onFile), title);
  }

  constructor(
    private readonly source: HarSource,
    title = '',
  ) {
    const { log, path } = source;
    this.path = path;
    this.isExport = log.creator?.name !== CREATOR;
    const pages = Array.isArray(log.pages) ? log.pages : [];
    // The command may have been run in another folder.
    const named = pages.filter((page) => title && basename(String(page?.title)) === basename(title));
    const own = named.find((page) => page.title === title) ?? named[0];
    this.pageId = own?.id;
    const startOf = (each?: { startedDateTime?: string }): number => Date.parse(each?.startedDateTime ?? '');
    this.date = startOf(own ?? pages[0]) || startOf(log.entries[0]) || undefined;
    const key = (own ?? pages[0])?._cryptoKey;
    this.cryptoKey = typeof key === 'string' ? key : undefined;
    // Exports list requests that failed or were cancelled with a status of 0 or -1.
    const answered = log.entries.filter(
      (entry) =>
        (entry.response.status >= 200 && entry.response.status <= 999) || entry._timing || isSocket(entry),
    );
    for (const entry of answered.sort((one, other) => startOf(one) - startOf(other) || 0)) {
      const url = new URL(entry.request.url);
      const key = isSocket(entry) ? socketKeyOf(url) : keyOf(entry.request.method, url);
      if (!this.entries.get(key)?.push(entry)) this.entries.set(key, [entry]);
      if (/^http\/1/i.test(String(entry.response.httpVersion))) this.http1Origins.add(url.origin);
    }
  }

  get holdsMocks(): boolean {
    return this.source.log.entries.some(isMocked);
  }

  speaksHttp2({ origin }: URL): boolean {
    return !this.http1Origins.has(origin);
  }

  /** Whether the answer's bytes may differ from the site's, so that a page's `integrity` hash would refuse it. */
  mayAlter(url: URL): boolean {
    return (this.entries.get(keyOf('GET', url)) ?? []).some(
      // A redirect's hash is that of where it leads.
      (entry) => mayBeRecoded(entry, this.source) || (this.isExport && entry.response.redirectURL),
    );
  }

  /** For one browser. Repeated requests get their answers in order, and then the last again. */
  newSide(_rules: unknown, onOtherRequest: (exchange: Exchange) => void): Replayer {
    const used = new Set<Entry>();
    const ofOwnPage = (entries: Entry[]): Entry[] =>
      preferring(entries, ({ pageref }) => this.pageId === undefined || pageref === this.pageId);

    const socket: Replayer['socket'] = (url) => {
      const unused = ofOwnPage(this.entries.get(socketKeyOf(url)) ?? []).filter((each) => !used.has(each));
      const [entry] = preferring(unused, ({ request }) => request.url === url.href);
      if (!entry) {
        const error = new NotInHarError(
          `it is not in "${this.path}". Save the file again, or --block the socket`,
        );
        return conversationOf(
          { request: { method: 'GET', url: url.href }, response: { status: 0 } },
          this.path,
          Promise.reject(error),
        );
      }
      used.add(entry);
      const { status, headers } = entry.response;
      const isAccepted = status === 101 || entry._webSocketMessages?.length;
      return conversationOf(
        entry,
        this.path,
        isAccepted ? Promise.resolve(headersOf(headers)) : Promise.reject(new Error('refused')),
      );
    };

    const answer: Replayer['answer'] = async (exchange) => {
      const { url, request } = exchange;
      exchange.body ??= await readAll(request);
      if (this.standsInForPreflight(exchange)) return preflightReply(request);
      const all = this.entries.get(keyOf(request.method ?? 'GET', url)) ?? [];
      const usable = all.filter((entry) => isWhole(entry) || asksAlike(entry, exchange));
      const { alike, isOther } = await closestTo(exchange, ofOwnPage(usable), this.source);
      const whole = alike.filter((entry) => isUnread(exchange) || !adviceOnBody(entry, this.source));
      const candidates = preferring(whole, (entry) => asksAlike(entry, exchange));
      const entry = candidates.find((each) => !used.has(each)) ?? candidates.at(-1);
      if (!entry) throw this.lacks(all.length > 0, alike[0] && adviceOnBody(alike[0], this.source));
      used.add(entry);
      // In pagereel's own files, a page's random ids are kept only if an answer took time.
      if (isOther && (this.isExport || entry._timing || alike.length > 1)) onOtherRequest(exchange);
      return this.replyOf(entry, exchange);
    };
    return { answer, socket };
  }

  private lacks(hasEntry: boolean, advice = 'Save the file again, or --block the request'): Error {
    return new NotInHarError(`${hasEntry ? 'its content' : 'it'} is not in "${this.path}". ${advice}`);
  }

  /**
   * Playwright saves no CORS preflight, and a browser none that it had in its cache. A request that was answered must
   * have passed its own. One that is not in the file is let through too, so that the warning names that request.
   */
  private standsInForPreflight(exchange: Exchange): boolean {
    const [{ url }, method] = [exchange, preflightedMethod(exchange)];
    if (method === undefined) return false;
    return (
      !this.entries.has(keyOf('OPTIONS', url)) || (this.isExport && this.entries.has(keyOf(method, url)))
    );
  }

  async replyOf(entry: Entry, exchange: Exchange): Promise<Reply> {
    const { status, statusText, redirectURL } = entry.response;
    const { 'content-length': length, ...headers } = headersOf(entry.response.headers);
    delete headers['content-encoding'];
    const body = await bodyOf(entry, this.source).catch((error: unknown) => {
      throw new NotInHarError(messageOf(error).replace(/\.$/, ''));
    });
    if (!body) throw this.lacks(true, 'Keep the files that Playwright attached with it');
    const { bytes, type } = body;
    const log = logOf(entry, this.path, bytes.length);
    // In a file of another tool, the long polls have yet to be found.
    if (!this.isExport) log.wait = entry._timing?.wait ?? 'none';
    exchange.onLog?.(log, false);
    if (log.headAt === undefined) throw new NotInHarError(`it had no answer when "${this.path}" was saved`);
    if (redirectURL && status >= 300 && status < 400)
      headers.location ??= parseUrl(redirectURL, exchange.url)?.href;
    // What came from the browser's cache, or as one range of all, stands for the whole answer.
    const wantsRange =
      exchange.request.headers.range && asksAlike(entry, exchange) && !asksForMedia(exchange.request);
    const isPlain = status === 304 || (status === 206 && isWhole(entry) && !wantsRange);
    if (isPlain) delete headers['content-range'];
    const reply = replyWith(isPlain ? 200 : status, type, bytes, { ...headers, 'content-type': type });
    if (!type) delete reply.headers['content-type'];
    if (exchange.request.method === 'HEAD') reply.headers['content-length'] = /^\d+$/.exec(length ?? '')?.[0];
    const last = log.events.at(-1);
    if (last?.type !== 'end' || last.isFailure) {
      delete reply.headers['content-length'];
      reply.body = Readable.from(unfinished(bytes, last?.type === 'end'), { objectMode: false });
    } else if (entry._timing && length === undefined) delete reply.headers['content-length'];
    return { ...reply, statusText: isPlain ? 'OK' : String(statusText ?? '').replace(/[^ -~]/g, '') };
  }
}

/** A body that fails, or else stays open. An event stream that ended would be asked for again, and play twice. */
async function* unfinished(bytes: Buffer, fails: boolean): AsyncGenerator<Buffer> {
  yield bytes;
  await new Promise(
    (_resolve, reject) => fails && reject(new NotInHarError('it had failed when the file was saved')),
  );
}

/** A beacon's answer is never read, so exports have no body for it. */
function isUnread({ request: { headers } }: Exchange): boolean {
  return headers['sec-fetch-mode'] === 'no-cors' && headers['sec-fetch-dest'] === 'empty';
}

function isSocket({ request, _webSocketMessages: messages }: Entry): boolean {
  return /^wss?:/i.test(request.url) || messages !== undefined;
}

/** Without the query, which often holds a token of one visit. */
function socketKeyOf({ host, pathname }: URL): string {
  return `socket ${host}${pathname}`;
}

/** Those that fit, or all if none does. */
function preferring(entries: Entry[], fits: (entry: Entry) => boolean): Entry[] {
  return entries.some(fits) ? entries.filter(fits) : entries;
}

function keyOf(method: string, { href }: URL): string {
  return `${method.toUpperCase()} ${withoutFragment(href)}`;
}

function isWhole({ response: { status, headers, content } }: Entry): boolean {
  const [, last, total] = /^bytes 0-(\d+)\/(\d+)$/.exec(headersOf(headers)['content-range'] ?? '') ?? [];
  return status !== 206 || (Number(last) + 1 === Number(total) && !(Number(content?.size) < Number(total)));
}

function asksAlike({ request }: Entry, exchange: Exchange): boolean {
  return headersOf(request.headers).range === exchange.request.headers.range;
}
