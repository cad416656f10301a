import type { Clock } from './clock.js';

/** Work that takes longer than this share of the patience loses its place, because it may be waiting for a later answer. */
export const SHARE_OF_PATIENCE = 0.5;

export const OVERTAKEN =
  'Something loaded so slowly that later answers were given first, so another run may differ. If it is only slow, raise --timeout.';

/**
 * Work that takes no page time still ends in any order, and a page that draws random numbers or adds elements
 * as answers come would differ between runs. This hands the answers over in the order of asking.
 */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  /** The work that has lost its place and is still going on. */
  private readonly overdue = new Set<unknown>();

  constructor(private readonly clock: Clock) {}

  /** Settles as `work` does, in a task of its own, after all that was asked before. */
  take<Result>(work: Promise<Result>): Promise<Result> {
    const { clock, last: before } = this;
    const ended = work.then(ignore, ignore).then(() => this.overdue.delete(work));
    const due = ended.then(() => this.held(before)).then(() => this.held(clock.timersRun()));
    const passed = new Promise<void>((resolve) => {
      const cancel = clock.host.after(SHARE_OF_PATIENCE * clock.patience, () => {
        this.overdue.add(work);
        resolve();
      });
      void ended.then(cancel).then(() => resolve(due));
    });
    this.last = before.then(() => passed);
    return due.then(() => {
      if (this.overdue.size > 0) clock.warn(OVERTAKEN);
      return work;
    });
  }

  private async held(wait: Promise<unknown>): Promise<void> {
    this.clock.hold(wait);
    await wait;
  }
}

function ignore(): void {}
