import type { Arrival } from '../../mocks/protocol.js';
import type { LateKey } from '../../mocks/proxy-protocol.js';
import type { Job } from '../../system/job.js';
import { shellWord } from '../../system/shell.js';
import { asksByScript, isHttp2, onClosed, type Exchange, type Reply } from '../exchange.js';
import { labelOf } from '../input.js';
import { parseUrl, withoutFragment } from '../urls.js';
import type { Latency } from './latency.js';
import type { LongPolls } from './long-polls.js';
import { SAME_INSTANT } from './playback.js';
import type { TimedLog, Wait } from './timed-log.js';
import type { Timetable } from './timetable.js';

const ANY_FILE: LateKey = 'any file';
const ANY_CALL: LateKey = 'any call';

/** A request whose answer the browser has not been given. */
export interface Pending {
  exchange: Exchange;
  /** As the page knows it, which is before any redirect. */
  url: string;
  startedAt: number;
  latency: number | 'real' | undefined;
  log?: TimedLog;
  /** Set until the wait for the answer is found to take page time. */
  judge?: () => Wait;
  /** Set while the answer waits for page time. */
  turn?: { reached: Promise<void>; release(): void; isDue: boolean; time?: number };
}

/** Holds back the answers that take page time: those of `--latency`, and long polls. */
export class LateAnswers {
  private onLate = (): void => {};
  private readonly pending = new Set<Pending>();
  /** By target, the request that was redirected there. */
  private readonly redirects = new Map<string, Pending>();
  /** By URL, since when each request has waited in the browser, behind late ones. Its latency counts from then. */
  private readonly queuedSince = new Map<string, number[]>();
  /** By URL, the page time of its latest answer. */
  private readonly answeredAt = new Map<string, number>();
  private readonly synchronous = new Set<string>();
  /** The answers that go on, each of which takes up a connection. */
  private readonly streams = new Set<Exchange>();
  private readonly releases: Array<() => void> = [];

  constructor(
    private readonly timetable: Timetable,
    private readonly latency: Latency,
    private readonly polls: LongPolls,
    /** How many connections the browser opens to one HTTP/1 site. */
    private readonly mostConnections: number,
  ) {}

  add(exchange: Exchange): Pending {
    const { href } = exchange.url;
    const { time } = this.timetable;
    const isPreflight = exchange.request.headers['access-control-request-method'] !== undefined;
    const from = isPreflight ? undefined : this.redirects.get(href);
    if (from) this.redirects.delete(href);
    const url = from?.url ?? href;
    const startedAt = from?.startedAt ?? (isPreflight ? time : this.queuedSince.get(url)?.shift()) ?? time;
    const pending: Pending = { exchange, url, startedAt, latency: undefined };
    // A synchronous request stops the page, whose time could then never reach the answer.
    if (isPreflight || this.synchronous.delete(href)) return pending;

    pending.latency = this.latency.of(exchange, time);
    this.pending.add(pending);
    onClosed(exchange, () => this.pending.delete(pending));
    if (typeof pending.latency === 'number' && startedAt + pending.latency > time)
      this.makeLate(pending).time = startedAt + pending.latency;
    return pending;
  }

  /** The site has been asked, or a copy of its answer has been found. */
  setLog(pending: Pending, log: TimedLog): void {
    const { exchange, latency } = pending;
    pending.log = log;
    if (!this.pending.has(pending) || log.isHotReload) return;
    if (latency === 'real') this.playWait(pending, this.timetable.time);
    else if (asksByScript(exchange)) pending.judge = this.polls.watch(exchange, log);
  }

  /** Resolves when the browser may have the answer. `reply` is undefined if the request has failed. */
  async turnOf(pending: Pending, reply: Reply | undefined): Promise<void> {
    await pending.turn?.reached;
    this.judge(pending);
    if (pending.judge) pending.log!.wait = 'none';
    await pending.turn?.reached;
    this.pending.delete(pending);
    this.answeredAt.set(pending.url, this.timetable.time);
    const isRedirect = reply && reply.status >= 300 && reply.status < 400;
    const target = isRedirect && parseUrl(reply.headers.location, pending.exchange.url);
    if (target) this.redirects.set(withoutFragment(target.href), pending);
  }

  /**
   * Whether all of the page's requests for a URL wait for page time, and so must not hold the clock. `starts` are the page
   * times at which it made them, if they are known.
   */
  areLate(key: string, starts?: number[]): boolean {
    const { time } = this.timetable;
    if (key === ANY_FILE || key === ANY_CALL) {
      const mayBeIt = ({ exchange }: Pending): boolean =>
        asksByScript(exchange) === (key === ANY_CALL) || this.isFull(exchange.url.origin);
      return [...this.pending].some((each) => isLate(each) && each.latency !== undefined && mayBeIt(each));
    }
    const same = [...this.pending].filter(({ url, exchange }) => url === key || exchange.url.href === key);
    for (const pending of same) this.judge(pending);
    if (!same.every(isLate)) return false;
    const unseen = (starts ?? [time]).slice(same.length);
    if (unseen.length === 0) return true;
    // The rest may be on their way to the page, or queued: a browser sends one request for a URL at a time, to fill its cache.
    const isQueued = same.some(({ latency }) => latency !== undefined) || this.isFull(parseUrl(key)?.origin);
    if (
      !isQueued ||
      (this.answeredAt.get(key) === time && unseen.length > (this.queuedSince.get(key)?.length ?? 0))
    )
      return false;
    if (starts || !this.queuedSince.has(key)) this.queuedSince.set(key, unseen);
    return true;
  }

  /** Resolves when the next request starts to wait for page time. */
  nextLate(): Promise<void> {
    return new Promise((resolve) => (this.onLate = resolve));
  }

  noteStream(exchange: Exchange): void {
    this.streams.add(exchange);
    onClosed(exchange, () => this.streams.delete(exchange));
  }

  noteSynchronous(url: string): void {
    this.synchronous.add(url);
  }

  /** Has the mocks hold the clock again for all late requests, after which they call `release`. */
  dueAt(time: number): Arrival[] {
    const due = [...this.pending].filter(
      (each) => isLate(each) && (each.turn!.time ?? Infinity) <= time + SAME_INSTANT,
    );
    if (![...this.pending].some(isLate)) this.queuedSince.clear();
    return due.flatMap(({ turn }) => this.markDue(turn!)).slice(0, 1);
  }

  /** Runs `release` with the answers of this tick. */
  atRelease(release: () => void): Arrival[] {
    this.releases.push(release);
    return [{ kind: 'answers' }];
  }

  release(): void {
    for (const release of this.releases.splice(0)) release();
  }

  /** Call this after the last frame. */
  warnOfUnanswered(job: Job): void {
    for (const { log, url } of this.pending)
      if (log?.wait === 'unanswered')
        job.warn(
          'long-poll',
          `${labelOf(url)} was never answered, and was treated as a long poll. If it is only slow, raise --timeout. If it is one, pass --latency ${shellWord(`${new URL(url).pathname}=real`)}.`,
        );
  }

  /** Whether late answers leave the browser no connection to this site. */
  private isFull(origin: string | undefined): boolean {
    const takesConnection = (exchange: Exchange): boolean =>
      exchange.url.origin === origin && !isHttp2(exchange);
    const taken = [...this.pending].filter((each) => isLate(each) && takesConnection(each.exchange)).length;
    return taken > 0 && taken + [...this.streams].filter(takesConnection).length >= this.mostConnections;
  }

  private judge(pending: Pending): void {
    const wait = pending.turn ? undefined : pending.judge?.();
    if (wait === undefined || wait === 'none') return;
    pending.log!.wait = wait;
    pending.judge = undefined;
    this.playWait(pending, pending.startedAt);
  }

  private playWait(pending: Pending, start: number): void {
    const turn = this.makeLate(pending);
    const stop = this.timetable.play(pending.log!, 'wait', start, (_event, due) => {
      this.polls.noteAnswer(pending.log!, due);
      return this.markDue(turn);
    });
    onClosed(pending.exchange, stop);
  }

  private makeLate(pending: Pending): NonNullable<Pending['turn']> {
    const turn = { reached: Promise.resolve(), release() {}, isDue: false };
    turn.reached = new Promise((resolve) => (turn.release = () => resolve((pending.turn = undefined))));
    pending.turn = turn;
    this.onLate();
    return turn;
  }

  private markDue(turn: NonNullable<Pending['turn']>): Arrival[] {
    turn.isDue = true;
    return this.atRelease(() => turn.release());
  }
}

function isLate({ turn }: Pending): boolean {
  return turn?.isDue === false;
}
