import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { DisposalStack } from '../system/disposal.js';
import {
  asksByScript,
  asksForDocument,
  asksForMedia,
  isRead,
  mediaTypeOf,
  replyWith,
  type Exchange,
  type Reply,
} from './exchange.js';
import { conversationOf } from './har/timing.js';
import { labelOf } from './input.js';
import type { Replayer } from './replay.js';
import { readAll } from './rewrite/body.js';
import { BodyStore, type StoredBody } from './stored-body.js';
import { isHotReload } from './timing/hot-reload.js';

const LARGEST_COMPARED_BYTES = 2 ** 20;
/** The parts of a URL that a page makes up anew each time: time stamps, random numbers and ids. */
const MADE_UP = /\b0\.\d{6,}|\d{10,}|(?=[a-f-]*\d)[\da-f-]{16,}/gi;

interface Kept {
  method: string;
  href: string;
  /** The request may have changed the site. A beacon does not count, because nothing depends on it. */
  isWrite: boolean;
  digest: string | undefined;
  answer?: Omit<Reply, 'body'> & { body: StoredBody };
}

/** Stands between a page and its site, in place of a run's own replay. */
export interface Keeper extends Replayer {
  /** Whether a WebSocket that is not under the clock may go to the site. */
  allowsSocket(url: URL, request: IncomingMessage): boolean;
}

/**
 * Keeps what a site answers while a person uses it, so that their steps can be repeated without the site. Unlike in a
 * `Replay`, the repeat has another browser, pace and random numbers, so it does not send quite the same requests.
 */
export class KeptAnswers implements Keeper {
  private kept: Kept[] = [];
  private repeat: Repeat | undefined;
  private readonly store: BodyStore;

  constructor(
    stack: DisposalStack,
    private readonly origin: string,
  ) {
    this.store = new BodyStore(stack);
  }

  /** Answers for another page that repeats the steps. */
  newRepeat(): Repeat {
    return new Repeat(this.kept, this.origin);
  }

  /** The person's own page starts again, and gets kept answers until `resume`. */
  rewind(): void {
    this.repeat = this.newRepeat();
  }

  /** Goes back to the site. Forgets the writes that were not repeated, and what was read after them. */
  resume(): Repeat | undefined {
    const { repeat } = this;
    this.repeat = undefined;
    if (repeat) this.kept = repeat.stillTrue();
    return repeat;
  }

  async answer(exchange: Exchange, forward: () => Promise<Reply>): Promise<Reply> {
    const { url, request } = exchange;
    if (asksForMedia(request)) return forward();
    if (this.repeat) return this.repeat.answer(exchange, forward);
    // Another browser must be able to use the answer, whatever this one has cached or can decode.
    for (const name of ['if-none-match', 'if-modified-since']) delete request.headers[name];
    request.headers['accept-encoding'] = 'gzip';
    const kept: Kept = {
      method: request.method!,
      href: url.href,
      isWrite: isWrite(request),
      digest: undefined,
    };
    this.kept.push(kept);
    kept.digest = await digestOf(exchange);
    const reply = await forward();
    reply.headers['cache-control'] = 'no-store';
    kept.answer = { ...reply, body: this.store.keep(reply.body) };
    return replyOf(kept.answer, false);
  }

  socket: Replayer['socket'] = (...args) => this.newRepeat().socket(...args);

  allowsSocket(url: URL, request: IncomingMessage): boolean {
    return isReloader(url, request) || (this.repeat?.allowsSocket(url, request) ?? true);
  }
}

/** One page's way through the kept answers. The site gets only requests for files that it has not served before. */
export class Repeat implements Keeper {
  /** The requests that the person's page did not send, such as `POST /pay`. */
  readonly refused: string[] = [];
  /** The page wanted a WebSocket, whose messages are not kept. */
  neededSocket = false;
  /** A write had another body than the person's. */
  sentOtherBody = false;
  private readonly used = new Set<Kept>();
  private lastWrite = -1;

  constructor(
    private readonly kept: Kept[],
    private readonly origin: string,
  ) {}

  /** The writes that the site has had, and that this page has not repeated. */
  get leftOut(): string[] {
    const writes = this.kept.filter((each) => each.isWrite && !this.used.has(each));
    return [...new Set(writes.map(({ method, href }) => `${method} ${labelOf(href)}`))];
  }

  stillTrue(): Kept[] {
    const end = this.kept.findIndex((each) => each.isWrite && !this.used.has(each));
    return this.kept.filter((each, index) => end < 0 || index < end || this.used.has(each));
  }

  async answer(exchange: Exchange, forward: () => Promise<Reply>): Promise<Reply> {
    const { url, request } = exchange;
    const digest = await digestOf(exchange);
    const ofMethod = this.kept.filter(({ method }) => method === request.method);
    const same = ofMethod.filter(({ href }) => href === url.href);
    const shape = url.href.replace(MADE_UP, '');
    const alike = same.length > 0 ? same : ofMethod.filter(({ href }) => href.replace(MADE_UP, '') === shape);
    const kept = isRead(request) ? this.readAmong(alike) : this.writeAmong(alike, digest);
    if (!kept) {
      const isFile = !asksByScript(exchange) && !asksForDocument(request);
      // The person's browser asks other sites directly, so their answers are not kept.
      if (isRead(request) && (isFile || url.origin !== this.origin)) return forward();
      if (isRead(request) || isWrite(request)) this.refused.push(`${request.method} ${labelOf(url.href)}`);
      throw new Error('it was not sent while the steps were written down');
    }
    const isAgain = this.used.has(kept);
    this.used.add(kept);
    if (!kept.answer) throw new Error('it had no answer while the steps were written down');
    // This status keeps an EventSource from connecting again, and hearing its events twice.
    if (isAgain && mediaTypeOf(kept.answer.headers) === 'text/event-stream')
      return replyWith(204, 'text/plain', '');
    return replyOf(kept.answer, true);
  }

  socket: Replayer['socket'] = (url, request) => {
    this.allowsSocket(url, request);
    const entry = { request: { method: 'GET', url: url.href }, response: { status: 0 } };
    return conversationOf(entry, '', Promise.reject(new Error('its messages were not kept')));
  };

  allowsSocket(url: URL, request: IncomingMessage): boolean {
    this.neededSocket ||= !isReloader(url, request);
    return false;
  }

  /** What the site answered between the same two writes, or else most recently before. */
  private readAmong(alike: Kept[]): Kept | undefined {
    const { kept, lastWrite, used } = this;
    const nextWrite = kept.findIndex((each, index) => each.isWrite && index > lastWrite);
    const due = alike.filter((each) => nextWrite < 0 || kept.indexOf(each) < nextWrite);
    return due.find((each) => !used.has(each) && kept.indexOf(each) > lastWrite) ?? due.at(-1) ?? alike[0];
  }

  private writeAmong(alike: Kept[], digest: string | undefined): Kept | undefined {
    const unused = alike.filter((each) => !this.used.has(each));
    const hasSameBody = (each: Kept): boolean => each.digest === digest;
    // Some pages read by POST, and may ask the same more often at another pace.
    const kept = unused.find(hasSameBody) ?? unused[0] ?? alike.findLast(hasSameBody);
    if (!kept?.isWrite) return kept;
    this.sentOtherBody ||= !hasSameBody(kept);
    this.lastWrite = Math.max(this.lastWrite, this.kept.indexOf(kept));
    return kept;
  }
}

function isWrite(request: IncomingMessage): boolean {
  return !isRead(request) && request.headers['sec-fetch-mode'] !== 'no-cors';
}

function isReloader(url: URL, { headers }: IncomingMessage): boolean {
  return isHotReload(url, headers['sec-websocket-protocol']);
}

/** Only a digest of the body is kept, because it may hold a password. */
async function digestOf(exchange: Exchange): Promise<string | undefined> {
  const length = Number(exchange.request.headers['content-length']);
  if (!(length > 0 && length <= LARGEST_COMPARED_BYTES)) return undefined;
  exchange.body ??= await readAll(exchange.request);
  return createHash('sha256').update(exchange.body).digest('hex');
}

/** With `soFar`, a stream that never ended gives what had come. */
function replyOf({ headers, body, ...head }: NonNullable<Kept['answer']>, soFar: boolean): Reply {
  return {
    ...head,
    headers: structuredClone(headers),
    body: body.read(soFar && !('content-length' in headers)),
  };
}
