import { setTimeout as sleep } from 'node:timers/promises';
import type { LogEvent, TimedLog } from './timed-log.js';

/** What a site says this soon after a connection opens takes no page time. More is allowed while the page loads. */
const GREETING_MS = { whileLoading: 100, later: 30 };
/** A greeting may be a short dialogue. The limit ends one that would go on for ever. */
const MOST_GREETING_ROUNDS = 8;
const LONGEST_SLEEP_MS = 20;
export const SAME_INSTANT = 1e-6;
/** A replay may differ this much from its log before that is worth a warning. */
const SLACK_MS = 100;

export type Cause = LogEvent & { type: 'send' | 'write' };
export type Delivery = LogEvent & { type: 'head' | 'piece' | 'end' };

/** The wait for an answer's head, or all that follows the head. */
export type Part = 'wait' | 'rest';

/**
 * One page's way through a log. A piece is due as long after its cause in page time as it came after it in real time.
 * Its cause is what the page had last sent, or else the start of the part.
 */
export class Playback {
  isOver = false;
  private index: number;
  /** The latest cause: `at` in the log, and `time` in this page. */
  private anchor: { at: number; time: number };
  private rounds = 0;

  constructor(
    readonly log: TimedLog,
    private readonly part: Part,
    readonly startedAt: number,
    /** The page time at which this page did the same. Undefined if it has not yet. */
    private readonly timeOf: (cause: Cause) => number | undefined,
  ) {
    this.index = part === 'wait' ? 0 : log.events.findIndex(({ type }) => type === 'head') + 1;
    this.anchor = { at: part === 'wait' ? 0 : log.headAt!, time: startedAt };
  }

  get isBehind(): boolean {
    return this.index < this.log.events.length;
  }

  /** What is due by `time`. If the site may yet send some of that, waits in real time until it is too late for it. */
  async takeUntil(time: number): Promise<Array<{ due: number; event: Delivery }>> {
    const { log } = this;
    const taken = [];
    while (!this.isOver) {
      const event = log.events[this.index];
      if (!event) {
        const { at } = this.anchor;
        const horizon = Math.max(at + this.greetingMs, log.isHotReload ? 0 : this.inLog(time));
        if (!log.isOpen || log.now > horizon) break;
        await sleep(Math.min(horizon - log.now, LONGEST_SLEEP_MS));
        continue;
      }
      if (event.type === 'send' || event.type === 'write') {
        const causedAt = this.timeOf(event);
        if (causedAt === undefined) break;
        this.anchor = { at: event.at, time: causedAt };
        this.rounds++;
      } else {
        const delay = event.at - this.anchor.at;
        const due = this.anchor.time + (delay <= this.greetingMs ? 0 : delay);
        if (due > time + SAME_INSTANT) break;
        taken.push({ due, event });
        this.isOver = event.type === 'end' || this.part === 'wait';
      }
      this.index++;
    }
    return taken;
  }

  /** Why the page may have missed something by `time`: the log ends sooner, or waits for what the page never sent. */
  shortfall(time: number): 'ran-out' | Cause | undefined {
    const { events, knownUntil = Infinity, isHotReload } = this.log;
    if (this.isOver || isHotReload) return undefined;
    const [next, reached] = [events[this.index], this.inLog(time) - SLACK_MS];
    if (!next) return reached > knownUntil ? 'ran-out' : undefined;
    if (next.type !== 'send' && next.type !== 'write') return undefined;
    const heldBack = events.find(({ type }, index) => index > this.index && !/send|write/.test(type));
    return heldBack && reached > heldBack.at ? next : undefined;
  }

  private inLog(time: number): number {
    return this.anchor.at + time - this.anchor.time;
  }

  private get greetingMs(): number {
    const { part, anchor, startedAt, rounds } = this;
    if (part === 'wait' || anchor.time > startedAt || rounds > MOST_GREETING_ROUNDS) return 0;
    return startedAt === 0 ? GREETING_MS.whileLoading : GREETING_MS.later;
  }
}
