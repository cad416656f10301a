import type { Arrival } from '../../mocks/protocol.js';
import type { TimingRoute } from '../../mocks/proxy-protocol.js';
import type { Settings } from '../../options/schema.js';
import type { Job } from '../../system/job.js';
import type { Quirks } from '../../system/quirks.js';
import { timeLimitsFor } from '../../system/time-limits.js';
import { asksByScript, isRead, onAbandoned, replyWith, type Exchange, type Reply } from '../exchange.js';
import { NeedsHttp1 } from '../remote-sites.js';
import { readAll } from '../rewrite/body.js';
import { LateAnswers } from './late-answers.js';
import { Latency } from './latency.js';
import { LongPolls } from './long-polls.js';
import { endsWithin, QUICK_MS, Streams } from './streams.js';
import { Timetable, type TimingRules } from './timetable.js';

/** Puts the time that servers take under one page's clock. docs/architecture.md explains how the parts work together. */
export class ServerTiming {
  readonly timetable: Timetable;
  readonly late: LateAnswers;
  private readonly latency: Latency;
  private readonly streams: Streams;

  constructor(
    private readonly input: URL,
    { latency, streams, timeout }: Settings,
    quirks: Quirks,
    rules: TimingRules,
    private readonly job: Job,
  ) {
    const limits = timeLimitsFor(timeout);
    const isInstant = streams === undefined ? rules.mustRepeat : streams === 'instant';
    this.timetable = new Timetable(job, rules);
    this.latency = new Latency(latency);
    this.late = new LateAnswers(
      this.timetable,
      this.latency,
      new LongPolls(this.timetable, limits),
      quirks.mostConnections ?? Infinity,
    );
    this.streams = new Streams(this.timetable, this.late, isInstant ? limits.instantStreamMs : 0, quirks);
  }

  /** Resolves to what `ask` gives, once the browser may have it. */
  async answer(exchange: Exchange, ask: () => Promise<Reply>): Promise<Reply> {
    const { timetable, late } = this;
    const { url, request } = exchange;
    const pending = late.add(exchange);
    // The clock does not wait for a beacon, so that has no certain page time.
    const isWrite = !isRead(request) && request.headers['sec-fetch-mode'] !== 'no-cors';
    const onSent = isWrite && timetable.noteWrite(exchange, url.hostname === this.input.hostname);
    exchange.onLog = (log, isNew) => {
      if (isNew && onSent) onSent();
      onAbandoned(exchange, timetable.join(log));
      late.setLog(pending, log);
    };
    const asking = ask();
    // A request that the browser must send again takes its time then.
    const reply = await asking.catch((error: Error) =>
      error instanceof NeedsHttp1 ? Promise.reject(error) : undefined,
    );
    // A failure that is kept in the body is met when the body is sent.
    reply?.body.on('error', () => {});
    const isOfScript = asksByScript(exchange);
    if (isOfScript && pending.log) await endsWithin(pending.log, QUICK_MS);
    await late.turnOf(pending, reply);
    return isOfScript && reply ? this.streams.marked(pending, reply) : asking;
  }

  /** Answers the mocks. */
  async reply(name: string, { request }: Exchange): Promise<Reply | undefined> {
    const routes: Record<TimingRoute, (given: never) => unknown> = {
      late: (loads: Array<[string, number[]]>) =>
        loads.map(([key, starts]) => this.late.areLate(key, starts)),
      release: () => this.late.release(),
      stream: (mark: number) => this.streams.play(mark),
      synchronous: (url: string) => this.late.noteSynchronous(url),
    };
    if (!Object.hasOwn(routes, name)) return undefined;
    const answer = routes[name as TimingRoute](JSON.parse((await readAll(request)).toString()) as never);
    return replyWith(200, 'application/json', JSON.stringify(answer ?? null));
  }

  /** What is due by a tick's time. This waits in real time if the page is ahead of a server. */
  async arrivalsAt(time: number): Promise<Arrival[]> {
    // In case the document went away before it could ask for them.
    this.late.release();
    return [...(await this.timetable.arrivalsAt(time)), ...this.late.dueAt(time)];
  }

  /** Call this after the last frame. */
  warnOfLeftovers(): void {
    this.timetable.warnOfShortfalls();
    this.late.warnOfUnanswered(this.job);
    for (const glob of this.latency.unusedGlobs())
      this.job.warn('no-match', `--latency "${glob}" matched no request that can take page time.`);
  }
}
