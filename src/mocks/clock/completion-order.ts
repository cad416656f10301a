import type { Clock } from './clock.js';
import { NO_LIMIT, RAISE_TIMEOUT, type Limits } from './limits.js';
import type { Load } from './open-loads.js';

export function outOfOrder(subject = 'Something'): string {
  return `${subject} loaded so slowly that later answers were given first, so another run may differ. ${RAISE_TIMEOUT}`;
}

/** Decides when work is too slow to be kept in order. Callers warn only if later work overtakes it. */
export class OrderLimit {
  private ended = 0;

  constructor(private readonly limits: Limits) {}

  /** Some work has ended, so the rest may only be waiting for a free connection. */
  noteProgress(): void {
    this.ended++;
  }

  /** Resolves to false if `work` is still open after a whole limit in which nothing has ended. */
  async endsInTime(work: Promise<unknown>): Promise<boolean> {
    const { limits } = this;
    const limit = { ms: limits.times.inOrderMs, warning: () => undefined };
    for (let before = -1; before < this.ended;) {
      before = this.ended;
      if (await limits.wait(work, limit)) return true;
    }
    return false;
  }
}

/**
 * Delivers results in request order. Work that takes no page time still ends in any order, so a page that draws random
 * numbers or adds elements as responses arrive would otherwise differ between runs.
 */
export class CompletionOrder {
  private last: Promise<unknown> = Promise.resolve();
  /** Unfinished work that was too slow to be kept in order, each with its name if it has one. */
  private readonly overdue = new Map<unknown, string | undefined>();
  private readonly limit: OrderLimit;

  constructor(private readonly clock: Clock) {
    this.limit = new OrderLimit(clock.limits);
  }

  /** Settles as `work` does, in a task of its own, after all work that was enqueued earlier. */
  enqueue<Result>(work: Promise<Result>, name?: string): Promise<Result> {
    const { clock, limit, last: before } = this;
    const ended = work.then(ignore, ignore).then(() => (limit.noteProgress(), this.overdue.delete(work)));
    const due = ended.then(() => this.holdFor(before)).then(() => this.holdFor(clock.timersRun()));
    const passed = limit
      .endsInTime(work)
      .then((isInTime) => (isInTime ? due : void this.overdue.set(work, name)));
    this.last = before.then(() => passed);
    return due.then(() => {
      if (this.overdue.size > 0) clock.warn('out-of-order', outOfOrder([...this.overdue.values()][0]));
      return work;
    });
  }

  /** Holds the clock for a load, and settles as it does, in request order. `onTurn` is called just before. */
  enqueueLoad<Result>(load: Load & { ended: Promise<Result> }, onTurn?: () => void): Promise<Result> {
    const { ended } = load;
    return new Promise((resolve) => {
      let [hasEnded, isDelivered, entries] = [false, false, 0];
      const leave = (): void => {
        entries--;
        if (!hasEnded || isDelivered) return;
        isDelivered = true;
        onTurn?.();
        resolve(ended);
      };
      // A load that waits for page time leaves the queue, and joins it again when it resumes.
      const join = (held: Promise<unknown>): void => {
        entries++;
        this.enqueue(held, /^https?:/.test(load.url) ? load.url.replace(/\?.*/s, '') : undefined).then(
          leave,
          leave,
        );
      };
      const end = (): void => {
        hasEnded = true;
        if (entries === 0) join(ended);
      };
      ended.then(end, end);
      this.clock.loads.add({ ...load, onHold: join });
    });
  }

  private async holdFor(wait: Promise<unknown>): Promise<void> {
    this.clock.hold(wait, NO_LIMIT);
    await wait;
  }
}

function ignore(): void {}
