import type { Clock } from './clock.js';
import { NO_LIMIT, RAISE_TIMEOUT } from './limits.js';
import type { Load } from './open-loads.js';

export const OUT_OF_ORDER = `Something loaded so slowly that later answers were given first, so another run may differ. ${RAISE_TIMEOUT}`;

/** Resolves to false if `work` is too slow to be kept in order. Callers warn only if later work overtakes it. */
export function endsInTime({ limits }: Clock, work: Promise<unknown>): Promise<boolean> {
  return limits.wait(work, { ms: limits.times.inOrderMs, warning: () => undefined });
}

/**
 * Delivers results in request order. Work that takes no page time still ends in any order, so a page that draws random
 * numbers or adds elements as responses arrive would otherwise differ between runs.
 */
export class CompletionOrder {
  private last: Promise<unknown> = Promise.resolve();
  /** Unfinished work that was too slow to be kept in order. */
  private readonly overdue = new Set<unknown>();

  constructor(private readonly clock: Clock) {}

  /** Settles as `work` does, in a task of its own, after all work that was enqueued earlier. */
  enqueue<Result>(work: Promise<Result>): Promise<Result> {
    const { clock, last: before } = this;
    const ended = work.then(ignore, ignore).then(() => this.overdue.delete(work));
    const due = ended.then(() => this.holdFor(before)).then(() => this.holdFor(clock.timersRun()));
    const passed = endsInTime(clock, work).then((isInTime) => (isInTime ? due : void this.overdue.add(work)));
    this.last = before.then(() => passed);
    return due.then(() => {
      if (this.overdue.size > 0) clock.warn('out-of-order', OUT_OF_ORDER);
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
        this.enqueue(held).then(leave, leave);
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
