import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { DisposalStack } from '../system/disposal.js';
import { asksForDocument, asksForMedia, type Exchange, type Reply } from './exchange.js';
import { labelOf } from './input.js';
import { readAll } from './rewrite/body.js';
import { BodyStore } from './stored-body.js';

const NOT_OF_VISITOR =
  /^(referer|origin|sec-fetch-.*|priority|connection|cache-control|pragma|content-(length|type))$/;

export type Replayer = (exchange: Exchange, forward: () => Promise<Reply>) => Promise<Reply>;

/** How one browser uses a `Replay`. */
export interface ReplayRules {
  /** If set, nothing that could change a site is sent. This is called instead, with words like "sends POST to …". */
  onWrite?: (what: string) => void;
  /** Returns true for a read request that should go to the site again instead of being replayed. */
  asksAnew?: (exchange: Exchange) => boolean;
}

/** Gives several browsers the same response to the same request, so that a site's changing data is equal in all. */
export class Replay {
  /** A request that could change a site has been sent. */
  hasWritten = false;
  private readonly answers = new Map<string, { asked: IncomingHttpHeaders; copy: Promise<() => Reply> }>();
  private readonly store: BodyStore;

  /** With `mayBeOthers`, the browsers may be different visitors, and share a response only if their headers match. */
  constructor(
    stack: DisposalStack,
    private readonly mayBeOthers = false,
  ) {
    this.store = new BodyStore(stack);
  }

  /** The replayer for one browser. Its nth request for a URL gets the same response as any other browser's nth. */
  newSide({ onWrite, asksAnew }: ReplayRules = {}): Replayer {
    const counts = new Map<string, number>();
    /** By origin, the hashes of this browser's requests that could have changed the site. */
    const writes = new Map<string, string[]>();
    return async (exchange, forward) => {
      const { url, request } = exchange;
      // Media is not shared: each browser requests different byte ranges, and the file does not change.
      if (asksForMedia(request)) return forward();
      const isRead = ['GET', 'HEAD', 'OPTIONS'].includes(request.method ?? '');
      if (!isRead && onWrite)
        return new Promise(() => onWrite(`sends ${request.method} to ${labelOf(url.href)}`));
      if (isRead && asksAnew?.(exchange)) return forward();
      this.hasWritten ||= !isRead;
      if (!isRead) exchange.body = await readAll(request);

      const { range, 'if-none-match': tag, 'if-modified-since': date } = request.headers;
      const visitor = this.mayBeOthers && [ownHeadersOf(request.headers), isRead && writes.get(url.origin)];
      const facts = JSON.stringify([
        request.method,
        url.href,
        asksForDocument(request),
        range,
        tag,
        date,
        visitor,
      ]);
      const identity = createHash('sha256').update(facts).update(withoutBoundary(exchange)).digest('hex');
      if (!isRead) writes.set(url.origin, [...(writes.get(url.origin) ?? []), identity].sort());
      counts.set(identity, (counts.get(identity) ?? 0) + 1);
      const key = `${identity} ${counts.get(identity)}`;
      if (!this.answers.has(key)) {
        exchange.isShared = true;
        this.answers.set(key, { asked: request.headers, copy: forward().then((reply) => this.keep(reply)) });
      }
      const { asked, copy } = this.answers.get(key)!;
      const reply = (await copy)();
      if (!variesBetween(reply.headers, asked, request.headers)) return reply;
      reply.body.destroy();
      return forward();
    };
  }

  /** Stores a reply, and returns a function that gives a fresh copy of it. */
  private keep({ body, ...head }: Reply): () => Reply {
    const stored = this.store.keep(body);
    return () => ({ ...head, headers: structuredClone(head.headers), body: stored.read() });
  }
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

/** The body without its multipart boundary, which each browser picks at random. */
function withoutBoundary({ request, body = Buffer.alloc(0) }: Exchange): Buffer | string {
  const boundary = /boundary=(.+)/.exec(request.headers['content-type'] ?? '')?.[1];
  return boundary ? body.toString('latin1').replaceAll(boundary, '') : body;
}
