import type { Arrival } from '../../mocks/protocol.js';
import type { Job } from '../../system/job.js';
import { endpointOf, type Exchange } from '../exchange.js';
import { labelOf } from '../input.js';
import { Playback, type Cause, type Delivery, type Part } from './playback.js';
import { warnOfOtherRequest, warnOfRunningOut } from './replay-warnings.js';
import type { TimedLog } from './timed-log.js';

/** Does the proxy's share of a delivery, and says what the mocks must do. */
type Deliver = (event: Delivery, due: number) => Arrival[] | Promise<Arrival[]>;

export interface TimingRules {
  /** The frames will be compared with those of another run, which no live server's timing can match. */
  mustRepeat?: boolean;
  /** An earlier page has made all requests that this one should make. */
  isRepeat?: boolean;
}

/** All that servers send to one page over time, by the page time at which it is due. */
export class Timetable {
  /** The time of the page's current tick. */
  time = 0;
  /** The page has had to keep pace with a server, which no picture must slow down. */
  hasBeenLive = false;
  private readonly playbacks = new Map<Playback, Deliver>();
  /** The logs of the page's open connections, each with the function that leaves it. */
  private readonly joined = new Map<() => void, TimedLog>();
  private readonly writeTimes = new Map<string, number>();
  private readonly writeCounts = new Map<string, number>();
  private lastId = 0;

  constructor(
    private readonly job: Job,
    private readonly rules: TimingRules,
  ) {}

  /** True if a server may send something at any moment. */
  get isAwaiting(): boolean {
    return [...this.playbacks.keys()].some(({ log }) => !log.isHotReload);
  }

  /** By which the mocks know a stream or a socket. */
  newId(): number {
    return ++this.lastId;
  }

  /** Keeps a connection open for this page. Returns the function that lets it go. */
  join(log: TimedLog): () => void {
    const leaveLog = log.join(this);
    const leave = (): void => (this.joined.delete(leave), leaveLog());
    this.joined.set(leave, log);
    void log.closed.then(leave);
    return leave;
  }

  /** Plays a part of a log from the page time `start`. Returns the function that stops that. */
  play(
    log: TimedLog,
    part: Part,
    start: number,
    deliver: Deliver,
    sendTimes?: Map<Cause, number>,
  ): () => void {
    const playback = new Playback(log, part, start, (cause) =>
      cause.type === 'write' ? this.writeTimes.get(cause.name) : sendTimes?.get(cause),
    );
    if (this.rules.isRepeat && log.firstUser === this && log.harPath === undefined && !log.isHotReload)
      warnOfOtherRequest(this.job, `asked for ${labelOf(log.url.href)} in another way`);
    log.isPlayed = true;
    this.playbacks.set(playback, deliver);
    return () => this.playbacks.delete(playback);
  }

  /**
   * Notes a request that may change the site, since the answer may come on another connection, as with an event stream.
   * Returns the function to call if it is really sent, which makes it the cause of what follows on those connections.
   */
  noteWrite(exchange: Exchange, isOfOwnSite: boolean): () => void {
    const endpoint = endpointOf(exchange);
    this.writeCounts.set(endpoint, (this.writeCounts.get(endpoint) ?? 0) + 1);
    const name = `${endpoint} #${this.writeCounts.get(endpoint)}`;
    this.writeTimes.set(name, this.time);
    return () => {
      // A stream that has pieces waiting keeps its own pace, or a page that lags would get them in a burst.
      const busy = [...this.playbacks.keys()].filter(({ isBehind }) => isBehind).map(({ log }) => log);
      for (const log of new Set(this.joined.values()))
        if (
          (isOfOwnSite || log.url.hostname === exchange.url.hostname) &&
          !log.isHotReload &&
          !busy.includes(log)
        )
          log.add({ type: 'write', name });
    };
  }

  /** Moves on to `time`, which takes real time if the page is ahead of a server. */
  async arrivalsAt(time: number): Promise<Arrival[]> {
    const due = [];
    for (const [playback, deliver] of this.playbacks) {
      const { log, startedAt } = playback;
      let latest = -Infinity;
      for (const each of await playback.takeUntil(time))
        due.push({ ...each, due: (latest = Math.max(latest, each.due)), url: log.url.href, deliver });
      if (playback.isOver) this.playbacks.delete(playback);
      if (log.isHotReload) continue;
      this.hasBeenLive ||= log.isOpen;
      if (this.rules.mustRepeat && latest > startedAt && log.harPath === undefined)
        this.warnOfLiveTiming(log);
    }
    this.time = time;
    // Connections that open together reach the proxy in any order, so that order must not decide.
    due.sort((one, other) => one.due - other.due || one.url.localeCompare(other.url));
    const arrivals: Arrival[] = [];
    for (const { event, due: at, deliver } of due) arrivals.push(...(await deliver(event, at)));
    return arrivals;
  }

  /** Call this after the last frame. */
  warnOfShortfalls(): void {
    for (const playback of this.playbacks.keys()) {
      const shortfall = playback.shortfall(this.time);
      if (shortfall === 'ran-out') warnOfRunningOut(this.job, playback.log);
      else if (shortfall) {
        const { url, harPath } = playback.log;
        const what = shortfall.type === 'write' ? shortfall.name.replace(/ #\d+$/, '') : 'a message';
        warnOfOtherRequest(this.job, `did not send ${what}, on which ${labelOf(url.href)} waits`, harPath);
      }
    }
  }

  close(): void {
    this.playbacks.clear();
    for (const leave of this.joined.keys()) leave();
  }

  private warnOfLiveTiming({ url }: TimedLog): void {
    this.job.warn(
      url.protocol.startsWith('ws') ? 'real-time-socket' : 'real-time-stream',
      `${labelOf(url.href)} plays at its server's pace, which differs from run to run. Make the baseline with --save-har, and compare with --har.`,
    );
  }
}
