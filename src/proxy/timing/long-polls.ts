import type { TimeLimits } from '../../system/time-limits.js';
import { endpointOf, type Exchange } from '../exchange.js';
import type { TimedLog, Wait } from './timed-log.js';
import type { Timetable } from './timetable.js';

/** Socket.IO, SockJS, CometD, Firestore and MessageBus, whose polls stand in for one socket. */
const PROTOCOLS = /[?&]transport=polling|\/xhr(\?|$)|\/cometd\b|\/Listen\/channel|\/message-bus\//;
const NAMED = /(\b|_|long)poll(ing)?(\b|_)|\bcomet\b/i;
const HINTED = /\/(subscribe|listen|wait|watch|updates|events|sync)\b|[?&](since|wait|timeout|last\w*|seq)=/i;
/** How long an answer must take to count as a long poll, by how likely that is. */
const SLOW_MS = { certain: 0, likely: 100, possible: 1500 };

/** Requests to one address at one page time, each sent after the answer to the one before. */
interface Chain {
  logs: TimedLog[];
  /** By `performance.now()`. */
  beganAt: number;
  /** Two of them were open together, which a poll's never are. */
  isParallel: boolean;
}

/**
 * Tells a long poll, whose server waits for news, from an answer that is only slow. Only the first takes page time, and
 * nothing in HTTP marks it.
 */
export class LongPolls {
  private readonly known = new Set<string>();
  private readonly chains = new Map<string, Chain>();
  private chainsAt = 0;
  /** By endpoint. */
  private readonly latest = new Map<string, TimedLog>();
  /** When the page got each answer, and when that would have been if it took no real time to run. */
  private readonly endings = new WeakMap<TimedLog, { time: number; realTime: number }>();

  constructor(
    private readonly timetable: Timetable,
    private readonly limits: TimeLimits,
  ) {}

  /** Returns a function that says what the wait for this answer has turned out to be so far. */
  watch(exchange: Exchange, log: TimedLog): () => Wait {
    const { url, request } = exchange;
    const { timetable, limits, known } = this;
    const endpoint = endpointOf(exchange);
    const chain = this.chainFor(endpoint);
    chain.isParallel ||= chain.logs.at(-1)?.isOpen === true;
    const place = chain.logs.push(log) - 1;
    const isOfProtocol = PROTOCOLS.test(url.pathname + url.search);
    const isNamed = isOfProtocol || NAMED.test(url.pathname);
    // Such a server sends by its own schedule, so the real time that the page took to ask again must not be lost.
    const before = this.latest.get(endpoint);
    const ended = before && this.endings.get(before);
    if (isOfProtocol && ended?.time === timetable.time && log.isOpen && log.firstUser === timetable)
      log.began = Math.min(log.began, ended.realTime);
    this.latest.set(endpoint, log);
    const isHinted = request.method === 'GET' && HINTED.test(url.pathname + url.search);

    return () => {
      if (log.wait) return log.wait;
      const isRepeat = place > 0 && !chain.isParallel;
      const isEndless = isRepeat && performance.now() - chain.beganAt > limits.pollChainMs;
      // A poll's server may send the head at once, so where a poll is expected, the whole answer counts.
      const isPoll =
        isEndless ||
        ((known.has(endpoint) || (isNamed && isRepeat)) && log.length > SLOW_MS.certain) ||
        ((isNamed || (isHinted && isRepeat)) && log.length > SLOW_MS.likely);
      if (!isPoll) {
        const waited = log.headAt ?? log.length;
        const mayBe = isHinted || timetable.isAwaiting || request.headers.accept === 'text/event-stream';
        if (mayBe && waited > SLOW_MS.possible) return 'slow';
        return waited > limits.unansweredMs ? 'unanswered' : 'none';
      }
      known.add(endpoint);
      // The page has had the earlier answers too soon, which a second pass puts right.
      for (const earlier of isRepeat ? chain.logs.slice(0, place) : []) {
        if (earlier.wait === 'poll' || !(isEndless || earlier.length > SLOW_MS.likely)) continue;
        earlier.wait = 'poll';
        timetable.hasBeenLive ||= earlier.harPath === undefined;
      }
      return 'poll';
    };
  }

  /** An answer that was due at the page time `due` is given to the page now. */
  noteAnswer(log: TimedLog, due: number): void {
    const { time } = this.timetable;
    this.endings.set(log, { time, realTime: log.began + (log.headAt ?? 0) + time - due });
  }

  private chainFor(endpoint: string): Chain {
    const { chains, timetable } = this;
    if (timetable.time !== this.chainsAt) chains.clear();
    this.chainsAt = timetable.time;
    if (!chains.has(endpoint))
      chains.set(endpoint, { logs: [], beganAt: performance.now(), isParallel: false });
    return chains.get(endpoint)!;
  }
}
