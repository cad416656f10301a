import type { Clock } from './clock.js';
import { LIMITED_INSIDE, RAISE_TIMEOUT } from './limits.js';

/** Work slower than this share of `--timeout` is delivered out of order, because it may be waiting for a later answer. */
const OVERDUE_SHARE = 1 / 6;

export const OVERTAKEN = `Something loaded so slowly that later answers were given first, so another run may differ. ${RAISE_TIMEOUT}`;

/** Resolves to false if `work` is so slow that it loses its place. The warning comes only when another passes it. */
export function keepsPlace({ limits }: Clock, work: Promise<unknown>): Promise<boolean> {
  return limits.wait(work, { ms: OVERDUE_SHARE * limits.timeoutMs, warning: () => undefined });
}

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
    const passed = keepsPlace(clock, work).then((isInTime) => (isInTime ? due : void this.overdue.add(work)));
    this.last = before.then(() => passed);
    return due.then(() => {
      if (this.overdue.size > 0) clock.warn(OVERTAKEN);
      return work;
    });
  }

  private async held(wait: Promise<unknown>): Promise<void> {
    this.clock.hold(wait, LIMITED_INSIDE);
    await wait;
  }
}

function ignore(): void {}
