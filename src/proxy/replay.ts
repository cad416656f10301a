import { createHash, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { DisposalStack } from '../system/disposal.js';
import {
  asksForDocument,
  asksForMedia,
  endpointOf,
  isRead,
  withoutBoundary,
  type Exchange,
  type Reply,
} from './exchange.js';
import { labelOf } from './input.js';
import { readAll } from './rewrite/body.js';
import { BodyStore } from './stored-body.js';
import type { Conversation } from './timing/site-socket.js';
import { TimedLog } from './timing/timed-log.js';

const NOT_OF_VISITOR =
  /^(referer|origin|sec-(fetch|websocket)-.*|priority|connection|cache-control|pragma|content-(length|type))$/;

/** Gives one page what sites have said. It calls `forward` or `connect` for what no site has been asked yet. */
export interface Replayer {
  answer(exchange: Exchange, forward: () => Promise<Reply>): Promise<Reply>;
  socket(url: URL, request: IncomingMessage, connect: (store: BodyStore) => Conversation): Conversation;
}

/** How one browser uses a `Replay`. */
export interface ReplayRules {
  /** If set, no request that could change a site is sent. This is called instead, with words like "sends POST to …". */
  onWrite?: (what: string) => void;
  /** Returns true for a read request that should go to the site again instead of being replayed. */
  asksAnew?: (exchange: Exchange) => boolean;
  /** An earlier page has made all requests that this one should make, so a site gets none of its writes twice. */
  isRepeat?: boolean;
}

interface Answer {
  endpoint: string;
  asked: IncomingHttpHeaders;
  log: TimedLog;
  copy: Promise<() => Reply>;
}

/** Gives all pages of a run the same response to the same request, at the same pace. */
export class Replay {
  /** What pages draw from `crypto` follows from this, because their requests carry random ids. */
  readonly cryptoKey = randomBytes(32).toString('hex');
  /** A request that could change a site has been sent. */
  hasWritten = false;
  private readonly answers = new Map<string, Answer>();
  private readonly sockets = new Map<string, Conversation>();
  private readonly store: BodyStore;

  /** With `mayBeOthers`, the browsers may be different visitors, and share a response only if their headers match. */
  constructor(
    stack: DisposalStack,
    private readonly mayBeOthers = false,
  ) {
    this.store = new BodyStore(stack);
  }

  /** Something of it has been played at a server's pace, so it can be repeated only as a whole. */
  get isTimed(): boolean {
    const all = [...this.answers.values(), ...this.sockets.values()];
    return all.some(({ log }) => log.isTimed);
  }

  /** Drops what was cut off by closing its pages, so that the next page asks for it again. */
  forgetUnfinished(): void {
    for (const kept of [this.answers, this.sockets])
      for (const [key, { log }] of kept) if (log.endAt === undefined) kept.delete(key);
  }

  /** The replayer for one browser. Its nth request for a URL gets the same response as any other browser's nth. */
  newSide(rules: ReplayRules, onOtherRequest: (exchange: Exchange) => void): Replayer {
    const counts = new Map<string, number>();
    const keyOf = (identity: string): string => {
      counts.set(identity, (counts.get(identity) ?? 0) + 1);
      return `${identity} ${counts.get(identity)}`;
    };
    /** By origin, the hashes of this browser's requests that could have changed the site. */
    const writes = new Map<string, string[]>();
    const used = new WeakSet<Answer>();

    const answer: Replayer['answer'] = async (exchange, forward) => {
      const { url, request } = exchange;
      // Media is not shared: each browser requests different byte ranges, and the file does not change.
      if (asksForMedia(request)) return forward();
      const isWrite = !isRead(request);
      // Once a socket is open, starting again would repeat its messages, so the pages go on sharing.
      if (isWrite && rules.onWrite && this.sockets.size === 0)
        return new Promise(() => rules.onWrite!(`sends ${request.method} to ${labelOf(url.href)}`));
      if (!isWrite && rules.asksAnew?.(exchange)) return forward();
      this.hasWritten ||= isWrite;
      if (isWrite) exchange.body ??= await readAll(request);

      const visitor = this.mayBeOthers && [ownHeadersOf(request.headers), !isWrite && writes.get(url.origin)];
      const identity = identityOf(exchange, visitor);
      if (isWrite) writes.set(url.origin, [...(writes.get(url.origin) ?? []), identity].sort());
      const key = keyOf(identity);
      let known = this.answers.get(key);
      if (!known && isWrite && rules.isRepeat) {
        onOtherRequest(exchange);
        known = [...this.answers.values()].find(
          (each) => each.endpoint === endpointOf(exchange) && !used.has(each),
        );
      }
      if (known) exchange.onLog?.(known.log, false);
      const found = known ?? this.ask(key, exchange, forward);
      used.add(found);
      const reply = (await found.copy)();
      if (!variesBetween(reply.headers, found.asked, request.headers)) return reply;
      reply.body.destroy();
      return this.ask(`${key} ${randomBytes(8).toString('hex')}`, exchange, forward).copy.then((copy) =>
        copy(),
      );
    };

    const socket: Replayer['socket'] = (url, { headers }, connect) => {
      const key = keyOf(JSON.stringify([url.href, this.mayBeOthers && ownHeadersOf(headers)]));
      if (!this.sockets.has(key)) this.sockets.set(key, connect(this.store));
      return this.sockets.get(key)!;
    };
    return { answer, socket };
  }

  /** Asks the site, and keeps its answer under `key`. */
  private ask(key: string, exchange: Exchange, forward: () => Promise<Reply>): Answer {
    const { url, request } = exchange;
    const unwanted = new AbortController();
    let mayNeverEnd = false;
    const log: TimedLog = new TimedLog(url, () => {
      // Another page may want all of it. But a read that may never end, as a camera's does, is rather sent again.
      if (!log.isPlayed && !(mayNeverEnd && isRead(request))) return;
      if (!log.isPlayed) this.answers.delete(key);
      log.stop();
      unwanted.abort();
    });
    exchange.shared = { log, unwanted: unwanted.signal };
    exchange.onLog?.(log, true);
    const copy = forward().then(({ body, ...head }) => {
      log.add({ type: 'head' });
      mayNeverEnd = !('content-length' in head.headers);
      const stored = this.store.keep(Readable.from(logged(body, log), { objectMode: false }));
      return () => ({ ...head, headers: structuredClone(head.headers), body: stored.read() });
    });
    copy.catch(() => log.add({ type: 'end', isFailure: true }));
    const answer = { endpoint: endpointOf(exchange), asked: request.headers, log, copy };
    this.answers.set(key, answer);
    return answer;
  }
}

async function* logged(body: Readable, log: TimedLog): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) yield (log.addBytes(chunk.length), chunk);
    log.add({ type: 'end' });
  } finally {
    log.add({ type: 'end', isFailure: true });
  }
}

function identityOf(exchange: Exchange, visitor: unknown): string {
  const { url, request } = exchange;
  const { range, 'if-none-match': tag, 'if-modified-since': date } = request.headers;
  const facts = JSON.stringify([
    request.method,
    url.href,
    asksForDocument(request),
    range,
    tag,
    date,
    visitor,
  ]);
  const body = withoutBoundary(exchange.body?.toString('latin1') ?? '', request.headers['content-type']);
  return createHash('sha256').update(facts).update(body, 'latin1').digest('hex');
}

/** The headers that may identify a visitor: all but those about the requesting page and the transport. */
function ownHeadersOf(headers: IncomingHttpHeaders): unknown {
  return Object.entries(headers)
    .filter(([name]) => !NOT_OF_VISITOR.test(name))
    .sort();
}

/** Whether the response's Vary names a header about the browser or the page that differs between two requests. */
function variesBetween(
  { vary = '' }: IncomingHttpHeaders,
  one: IncomingHttpHeaders,
  other: IncomingHttpHeaders,
): boolean {
  const names = String(vary)
    .toLowerCase()
    .split(/\s*,\s*/);
  return names.some(
    (name) => /^(user-agent|sec-ch-ua.*|referer|origin)$/.test(name) && one[name] !== other[name],
  );
}
