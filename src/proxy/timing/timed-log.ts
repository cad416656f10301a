import { isHotReload } from './hot-reload.js';

/**
 * One thing that happened on a connection, `at` whole milliseconds after its request.
 * From the site: `head` starts an answer or opens a socket, `piece` is a part of a body or a message, and `end` ends it.
 * From the page: `send` is a message on the socket, and `write` another request that may have changed the site.
 */
export type LogEvent = { at: number } & (
  | { type: 'head' }
  | { type: 'piece'; size: number; isBinary?: boolean }
  | { type: 'end'; isFailure?: boolean; code?: number; reason?: string }
  | { type: 'send'; size: number; isBinary?: boolean; digest: string }
  | { type: 'write'; name: string }
);

/**
 * Whether the wait for an answer takes page time.
 * `poll`: the site waited for news, so all of the answer takes page time, however it is read.
 * `slow`: it may be a poll, or waiting for it would keep the page from answering a server.
 * `unanswered`: nothing suggests a poll, but the time to wait for it was up.
 */
export type Wait = 'none' | 'poll' | 'slow' | 'unanswered';

type Untimed<Event> = Event extends unknown ? Omit<Event, 'at'> : never;

/** What a site answered to one request or said on one socket, and when. All pages that play it share it. */
export class TimedLog {
  readonly events: LogEvent[] = [];
  /** What the first page found the wait for the answer to be. All others follow it. */
  wait: Wait | undefined;
  /** A page has played it in page time. */
  isPlayed = false;
  isHotReload: boolean;
  /** Whoever joined first, and so asked the site. */
  firstUser: object | undefined;
  headAt: number | undefined;
  endAt: number | undefined;
  /** If the site had not ended it: the time up to which it is known that nothing more came. */
  knownUntil: number | undefined;
  /** The time from which events are counted, by `performance.now()`. It may be set back before the first one. */
  began = performance.now();
  /** Resolves when nothing more will be added. */
  readonly closed: Promise<void>;
  private markClosed = (): void => {};
  private pages = 0;

  /** A log from a HAR file. */
  static saved(url: URL, harPath: string, events: LogEvent[], knownUntil = Infinity): TimedLog {
    const log = new TimedLog(url, undefined, harPath);
    for (const event of events) log.push(event);
    log.stop(knownUntil);
    return log;
  }

  constructor(
    readonly url: URL,
    /** Called when the last page has left a connection that is still open. */
    private readonly onUnwanted?: () => void,
    readonly harPath?: string,
  ) {
    this.isHotReload = isHotReload(url);
    this.closed = new Promise((resolve) => (this.markClosed = resolve));
  }

  get now(): number {
    return performance.now() - this.began;
  }

  get isOpen(): boolean {
    return this.endAt === undefined && this.knownUntil === undefined;
  }

  /** A page has played it at its server's pace, so it fits only a page that sends the same. */
  get isTimed(): boolean {
    return this.isPlayed && !this.isHotReload;
  }

  /** How far the log reaches so far. */
  get length(): number {
    return this.endAt ?? this.knownUntil ?? this.now;
  }

  add(event: Untimed<LogEvent>): void {
    if (this.isOpen) this.push({ ...event, at: Math.ceil(this.now) });
  }

  /** Adds bytes of a body. Those of one millisecond make one piece, so that a large file makes no long list. */
  addBytes(size: number): void {
    const last = this.events.at(-1);
    if (this.isOpen && last?.type === 'piece' && last.at >= this.now) last.size += size;
    else this.add({ type: 'piece', size });
  }

  /** Counts a page among its users, and returns the function by which that page leaves. */
  join(user: object): () => void {
    let hasLeft = false;
    this.firstUser ??= user;
    this.pages++;
    return () => {
      if (hasLeft) return;
      hasLeft = true;
      if (--this.pages === 0 && this.isOpen) this.onUnwanted?.();
    };
  }

  /** Ends the log although the site has not ended. */
  stop(knownUntil = Math.ceil(this.now)): void {
    if (this.isOpen) this.knownUntil = knownUntil;
    this.markClosed();
  }

  private push(event: LogEvent): void {
    this.events.push(event);
    if (event.type === 'head') this.headAt = event.at;
    if (event.type !== 'end') return;
    this.endAt = event.at;
    this.markClosed();
  }
}
