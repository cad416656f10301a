import type { Quirks } from '../../system/quirks.js';
import type { WarningCode } from '../../system/warnings.js';
import type { MockConfig, Note } from '../protocol.js';
import { Limits, type Limit } from './limits.js';
import { OpenLoads, type Load } from './open-loads.js';
import { SAME_INSTANT, Scheduler, type Task } from './scheduler.js';
import { mergeStatus, type Host, type Realm, type Status, type Phase, type TimeSource } from './phases.js';

/** If loads keep starting more loads at one instant, the clock stops waiting after this many rounds. */
const LONGEST_CHAIN = 200;
/** After this many warnings, only the first of each code is reported. */
const MOST_WARNINGS = 100;
/** Above 0, but too small to change any sum or picture. */
export const NEAR_ZERO_MS = Number.MIN_VALUE;

/** The clock of one realm, which is a document or a worker. It touches no global. */
export class Clock implements Realm {
  /** Milliseconds since this realm started. */
  now = 0;
  /** The frames and workers inside this realm. */
  readonly followers = new Set<Realm>();
  /** True between two refreshes, when a browser sends no animation or scroll events. */
  betweenRefreshes = false;
  /** The page has seen an event or a callback of its first refresh. */
  hasRefreshed = false;
  /** The page time at which this realm started. */
  origin: number;
  readonly quirks: Quirks;
  readonly limits: Limits;
  readonly loads: OpenLoads = new OpenLoads(this);
  private readonly sources: TimeSource[] = [];
  private readonly scheduler = new Scheduler();
  private readonly holds = new Set<Promise<unknown>>();
  private readonly warned = new Set<string>();
  private readonly warnedCodes = new Set<WarningCode>();
  private notes: Note[] = [];
  private hadActivity = false;
  private wantsPaint = false;
  private inTransit = 0;
  private chainLength = 0;
  private animatedAt = -1;
  private runningTimers: Promise<void> | undefined;
  /** Timers that have left the scheduler and wait for their task. */
  private takenTimers: Task[] = [];

  constructor(
    readonly host: Host,
    { startedAt, timeLimits, quirks }: Pick<MockConfig, 'startedAt' | 'timeLimits' | 'quirks'>,
  ) {
    this.origin = startedAt;
    this.quirks = quirks;
    this.limits = new Limits(host, this, timeLimits);
  }

  /** `now` as the page reads it. Pages expect that the time is never 0, and that it rises by their first refresh. */
  get reading(): number {
    return this.now || (this.hasRefreshed ? 2 * NEAR_ZERO_MS : NEAR_ZERO_MS);
  }

  /** True if this instant's animation frame callbacks have run. A repeated tick does not run them again. */
  get hasAnimated(): boolean {
    return this.animatedAt === this.now;
  }

  get pageTime(): number {
    return this.origin + this.now;
  }

  get hasDueTimers(): boolean {
    return this.takenTimers.length > 0 || this.scheduler.nextDue() <= this.now + SAME_INSTANT;
  }

  /** True if the page has a timer or an animation frame callback pending. */
  get hasCallbacksPending(): boolean {
    return this.scheduler.nextDue() < Infinity || this.sources.some((source) => source.isPending?.());
  }

  add(source: TimeSource): void {
    this.sources.push(source);
  }

  /** Calls back after `delay` of page time. With no delay, the callback runs without waiting for a tick. */
  schedule(delay: number, callback: () => void): Task {
    // This also catches NaN, which would block every timer behind it in the heap.
    if (!(delay > 0)) {
      delay = 0;
      void this.runDueTimers();
    }
    return this.scheduler.add(this.now + delay, callback);
  }

  /** Keeps time still until `work` settles, or its limit runs out. */
  hold(work: Promise<unknown>, limit?: Limit): void {
    const held: Promise<unknown> = this.limits.wait(work, limit).then(() => this.holds.delete(held));
    this.holds.add(held);
    this.noteActivity();
  }

  /** As `hold`, for work that a page may restart for ever, such as an image that it retries on each error. */
  holdUnlessEndless(work: Promise<unknown>, limit?: Limit): void {
    if (!this.isInEndlessChain()) this.hold(work, limit);
  }

  /** Like `holdUnlessEndless`, for a load that a service worker may defer. */
  holdForLoad(load: Load): void {
    if (!this.isInEndlessChain()) this.loads.add(load);
  }

  async holdsEnded(): Promise<void> {
    await Promise.all(this.holds);
  }

  /** Resolves in a later task, once all due timers have run. */
  async timersRun(): Promise<void> {
    do {
      await this.runningTimers;
      await this.host.nextTask();
    } while (this.runningTimers);
  }

  /** Runs the due timers within the current task, for a caller that cannot wait. No promises settle between them. */
  flushDueTimers(): void {
    this.takenTimers.push(...this.scheduler.takeDue(this.now));
    while (this.takenTimers.length > 0) this.runNextTimer();
  }

  /** Runs a callback of the page. An exception is reported as uncaught, and does not stop the caller. */
  invoke(callback: () => unknown): void {
    try {
      callback();
    } catch (error) {
      this.host.reportError(error);
    }
  }

  noteActivity(): void {
    this.hadActivity = true;
  }

  /** Counts a message that was sent through a port (1) or received from one (-1). */
  countMessage(change: 1 | -1): void {
    this.inTransit += change;
    this.noteActivity();
  }

  requestPaint(): void {
    this.wantsPaint = true;
  }

  note(note: Note): void {
    this.notes.push(note);
  }

  warn(code: WarningCode, message: string): void {
    const isDropped = this.warned.has(message) || this.warned.size > MOST_WARNINGS;
    if (isDropped && this.warnedCodes.has(code)) return;
    this.warned.add(message);
    this.warnedCodes.add(code);
    this.note({ warning: { code, message } });
  }

  takeNotes(): Note[] {
    return this.notes.splice(0);
  }

  /** Resolves when this realm has nothing left to do at this instant. */
  async settle(phase: Phase & { kind: 'settle' } = { kind: 'settle' }): Promise<void> {
    for (;;) {
      await this.host.nextTask();
      for (const source of this.sources) source.settle?.(phase);
      if (this.holds.size === 0 && !this.runningTimers) return;
      await Promise.all([...this.holds, this.runningTimers]);
      this.chainLength++;
      this.noteActivity();
    }
  }

  adopt(): void {
    for (const source of this.sources) source.adopt?.();
  }

  async perform(phase: Phase): Promise<Status> {
    await this.performHere(phase);
    const statuses: Status[] = [];
    // One follower at a time, so that their messages to each other come in the same order on every run.
    for (const follower of [...this.followers]) statuses.push(await follower.perform(phase));
    return statuses.reduce(mergeStatus, this.takeStatus());
  }

  private async performHere(phase: Phase): Promise<void> {
    switch (phase.kind) {
      case 'move':
        return this.moveTo(phase.time - this.origin);
      case 'timers':
        return this.hasDueTimers ? this.runDueTimers() : undefined;
      case 'arrivals':
        for (const arrival of phase.arrivals)
          for (const source of this.sources) if (source.arrive) await source.arrive(arrival);
        return;
      case 'events':
        this.betweenRefreshes = false;
        this.hasRefreshed = true;
        this.adopt();
        for (const source of this.sources) if (source.events) await source.events(phase);
        return;
      case 'animate':
        if (this.hasAnimated) return;
        this.animatedAt = this.now;
        this.hasRefreshed = true;
        for (const source of this.sources) if (source.animate) await source.animate();
        return;
      case 'layout':
        this.adopt();
        for (const source of this.sources) if (source.layout) await source.layout(phase.shown);
        return;
      case 'settle':
        return this.settle(phase);
    }
  }

  private isInEndlessChain(): boolean {
    if (this.chainLength < LONGEST_CHAIN) return false;
    this.warn(
      'endless-loads',
      'The page loads one thing after another without end, so not all of it was waited for.',
    );
    return true;
  }

  private async moveTo(time: number): Promise<void> {
    if (time <= this.now + SAME_INSTANT) return;
    this.adopt();
    for (const source of this.sources) source.beforeMove?.();
    // Round, so that a page that expects 100 does not see 99.99999999.
    const now = Math.round(time * 1e7) / 1e7;
    const elapsed = now - this.now;
    this.now = now;
    this.chainLength = 0;
    this.betweenRefreshes = true;
    const results = this.sources.map((source) => source.move?.(elapsed));
    await Promise.all(results.filter((result) => result instanceof Promise));
  }

  private runDueTimers(): Promise<void> {
    this.runningTimers ??= (async () => {
      await this.host.nextTask();
      // Run timers that are due together in one task, so that no reply from another thread can land between them.
      while ((this.takenTimers = this.scheduler.takeDue(this.now)).length > 0) {
        await this.host.inOneTask(this.takenTimers.map(() => () => this.runNextTimer()));
        await this.host.nextTask();
      }
      this.runningTimers = undefined;
    })();
    return this.runningTimers;
  }

  private runNextTimer(): void {
    const task = this.takenTimers.shift();
    if (task) this.invoke(task.run);
  }

  private takeStatus(): Status {
    const { hadActivity, wantsPaint, inTransit } = this;
    this.hadActivity = this.wantsPaint = false;
    this.inTransit = 0;
    const nextDue = this.origin + this.scheduler.nextDue();
    return { nextDue, hadActivity, wantsPaint, inTransit, notes: this.takeNotes() };
  }
}
