import { validateHeaderName, validateHeaderValue, type IncomingHttpHeaders } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { UsageError } from '../../system/errors.js';
import { readUserBytes, readUserJson } from '../../system/user-files.js';
import { asksForMedia, replyWith, type Exchange, type Reply } from '../exchange.js';
import { readAll } from '../rewrite/body.js';
import type { Replayer } from '../replay.js';
import { parseUrl, withoutFragment } from '../urls.js';
import { CREATOR, LARGEST_HAR_BYTES, type Entry, type Field, type Log } from './format.js';
import { badTimingIn, conversationOf, eventText, logOf } from './timing.js';

/** Firefox's export keeps only this much of a body. */
const FIREFOX_BODY_BYTES = 2 ** 20;

/** The file has no answer to a request. */
export class NotInHarError extends Error {}

/** `--har`: what sites answered once. */
export class HarFile {
  /** When it was recorded. */
  readonly date: number | undefined;
  /** With this, `crypto` gives the page the ids that it sent when the file was saved. */
  readonly cryptoKey: string | undefined;
  private readonly pageId: string | undefined;
  private readonly entries = new Map<string, Entry[]>();
  private readonly http1Origins = new Set<string>();

  /** If several scenes were saved in the file, the answers and the date of the one with this `title` are preferred. */
  static async read(path: string, title = ''): Promise<HarFile> {
    const { log } = ((await readUserJson('--har', path, LARGEST_HAR_BYTES)) ?? {}) as { log?: Log };
    const problem = Array.isArray(log?.entries)
      ? log.entries.map(problemIn).find(Boolean)
      : 'it has no log.entries';
    if (problem)
      throw new UsageError(`"${path}" is not a whole HAR file: ${problem}. Export or save it again.`);
    return new HarFile(path, log!, title);
  }

  private constructor(
    private readonly path: string,
    private readonly log: Log,
    title: string,
  ) {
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

  speaksHttp2({ origin }: URL): boolean {
    return !this.http1Origins.has(origin);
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
      const sent = (await readAll(request)).toString();
      const all = this.entries.get(keyOf(request.method ?? 'GET', url)) ?? [];
      const usable = all.filter((entry) => hasBody(entry) && (isWhole(entry) || asksAlike(entry, exchange)));
      const ofRange = preferring(ofOwnPage(usable), (entry) => asksAlike(entry, exchange));
      const candidates = preferring(ofRange, (entry) => (entry.request.postData?.text ?? '') === sent);
      const entry = candidates.find((each) => !used.has(each)) ?? candidates.at(-1);
      if (!entry)
        throw new NotInHarError(
          `${all.length > 0 ? 'its content' : 'it'} is not in "${this.path}". Save the file again, or --block the request`,
        );
      used.add(entry);
      const isOther =
        (entry.request.postData?.text ?? '') !== sent &&
        !/^multipart/.test(request.headers['content-type'] ?? '');
      if (entry._timing && isOther) onOtherRequest(exchange);
      return this.replyOf(entry, exchange);
    };
    return { answer, socket };
  }

  private async replyOf(entry: Entry, exchange: Exchange): Promise<Reply> {
    const { status, statusText, redirectURL, content = {} } = entry.response;
    const events = entry._eventSourceMessages?.map(eventText).join('');
    const {
      text = '',
      encoding,
      mimeType,
      _file: file,
    } = events ? { mimeType: content.mimeType, text: events } : content;
    const { 'content-length': length, ...headers } = headersOf(entry.response.headers);
    delete headers['content-encoding'];
    const bytes = file
      ? await readUserBytes('--har', join(dirname(this.path), basename(file)), LARGEST_HAR_BYTES)
      : Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8');
    const log = logOf(entry, this.path, bytes.length);
    // In a file of another tool, the long polls have yet to be found.
    if (this.log.creator?.name === CREATOR) log.wait = entry._timing?.wait ?? 'none';
    exchange.onLog?.(log, false);
    if (log.headAt === undefined) throw new NotInHarError(`it had no answer when "${this.path}" was saved`);
    let type =
      headers['content-type'] ?? headersOf([{ name: 'type', value: mimeType ?? '' }]).type?.toString() ?? '';
    // A browser's export holds the text as it was decoded, whatever the site's encoding was.
    if (!file && !encoding && bytes.length > text.length && type && this.log.creator?.name !== CREATOR)
      type = `${type.replace(/;.*/s, '')}; charset=utf-8`;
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

function problemIn(entry: Entry | undefined, index: number): string | undefined {
  const { request, response } = entry ?? {};
  const isText = (value: unknown): boolean => typeof (value ?? '') === 'string';
  const hasFields = (fields: unknown): boolean =>
    Array.isArray(fields ?? []) &&
    ((fields ?? []) as Field[]).every((each) => typeof each?.name === 'string');
  const { text, encoding, _file: file } = response?.content ?? {};
  const isDecodable = encoding !== 'base64' || !/[^\w+/=\s-]/.test(text ?? '');
  const checks = {
    'request.method': typeof request?.method === 'string',
    'request.url': typeof request?.url === 'string' && URL.canParse(request.url),
    'response.status': typeof response?.status === 'number',
    headers: hasFields(request?.headers) && hasFields(response?.headers),
    'response.content': isText(text) && isDecodable && isText(file) && response?.content !== null,
  };
  const [name] = Object.entries(checks).find(([, holds]) => !holds) ?? [];
  const field = name ?? badTimingIn(entry!);
  return field && `entry ${index + 1} has no valid ${field}`;
}

function keyOf(method: string, { href }: URL): string {
  return `${method.toUpperCase()} ${withoutFragment(href)}`;
}

/** Browsers leave out or cut short bodies that are large, or that they have dropped. */
function hasBody({
  request,
  _eventSourceMessages: events,
  response: { status, content: { text, encoding, size = 0, _file: file } = {} },
}: Entry): boolean {
  if (file || events?.length || request.method === 'HEAD') return true;
  // Text may have lost a byte order mark.
  if (text)
    return (
      size <= FIREFOX_BODY_BYTES ||
      Buffer.byteLength(text, encoding === 'base64' ? 'base64' : 'utf8') >= size - 3
    );
  return status !== 304 && (size <= 0 || (status >= 300 && status < 400));
}

function isWhole({ response: { status, headers, content } }: Entry): boolean {
  const [, last, total] = /^bytes 0-(\d+)\/(\d+)$/.exec(headersOf(headers)['content-range'] ?? '') ?? [];
  return status !== 206 || (Number(last) + 1 === Number(total) && !(Number(content?.size) < Number(total)));
}

function asksAlike({ request }: Entry, exchange: Exchange): boolean {
  return headersOf(request.headers).range === exchange.request.headers.range;
}

/** Leaves out HTTP/2's pseudo-headers, and any header that Node would refuse to send. */
function headersOf(fields: Field[] | undefined): IncomingHttpHeaders {
  const lists = new Map<string, string[]>();
  for (const { name, value } of fields ?? []) {
    // Firefox joins repeated headers with line breaks.
    for (const line of String(value ?? '').split('\n')) {
      try {
        validateHeaderName(name);
        validateHeaderValue(name, line);
        lists.set(name.toLowerCase(), [...(lists.get(name.toLowerCase()) ?? []), line]);
      } catch {
        continue;
      }
    }
  }
  const joined = (name: string, lines: string[]): string | string[] =>
    name === 'set-cookie' ? lines : /^(content-type|location)$/.test(name) ? lines.at(-1)! : lines.join(', ');
  return Object.fromEntries([...lists].map(([name, lines]) => [name, joined(name, lines)]));
}
