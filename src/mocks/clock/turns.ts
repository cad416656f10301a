import type { Clock } from './clock.js';

/** Work that takes longer than this share of the patience loses its place, because it may be waiting for a later answer. */
export const SHARE_OF_PATIENCE = 0.5;

/**
 * Work that takes no page time still ends in any order, and a page that draws random numbers or adds elements
 * as answers come would differ between runs. This hands the answers over in the order of asking.
 */
export class Turns {
  private last: Promise<unknown> | undefined;

  constructor(
    private readonly clock: Clock,
    /** Resolves when the first turn may be taken. */
    private readonly opening: () => Promise<unknown>,
  ) {}

  /** Settles as `work` does, in a task of its own, after all that was asked before. */
  take<Result>(work: Promise<Result>): Promise<Result> {
    const { clock } = this;
    const before = this.last ?? this.opening();
    const ended = work.then(ignore, ignore);
    const due = ended.then(() => {
      const turn = before.then(() => clock.timersRun());
      clock.hold(turn);
      return turn;
    });
    const passed = new Promise<void>((resolve) => {
      const cancel = clock.host.after(SHARE_OF_PATIENCE * clock.patience, resolve);
      void ended.then(cancel).then(() => resolve(due));
    });
    this.last = before.then(() => passed);
    return due.then(() => work);
  }
}

function ignore(): void {}
