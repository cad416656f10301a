import type { TimeLimits } from '../../system/time-limits.js';
import type { Warn, WarningCode } from '../../system/warnings.js';
import type { Host } from './phases.js';

const POLL_MS = 4;

export const RAISE_TIMEOUT = 'If it is only slow, raise --timeout.';
const TOOK_TOO_LONG = `Something that the page started took too long, so the clock went on without it. ${RAISE_TIMEOUT}`;

/** Worded exactly like the warning in `clocked-page/time-limit.ts`, so that a load is reported only once. */
export function tooSlow(subject: string): string {
  return `${subject} did not load in time and was not waited for. ${RAISE_TIMEOUT}`;
}

/** How long a wait lasts, and what the user is told when it runs out. */
export interface Limit {
  /** Real time. The default is `holdMs`. */
  ms?: number;
  /** The warning's code. The default is `slow-work`. */
  code?: WarningCode;
  /** A function returns undefined if the picture is right despite the time-out. */
  warning?: string | (() => string | undefined);
  /** For work that may never signal its end: warns only if it does end, after page time has moved on. */
  warnsOnlyIfLate?: boolean;
}

/** For work whose own waits have limits. */
export const NO_LIMIT: Limit = { ms: Infinity };

interface Owner {
  readonly now: number;
  warn: Warn;
}

/** All real-time waits of the mocks go through this class, so that none can run out without a warning. */
export class Limits {
  private loadRanOutAt: number | undefined;

  constructor(
    private readonly host: Host,
    private readonly owner: Owner,
    readonly times: TimeLimits,
  ) {}

  /** Resolves to true when `work` settles, or to false when the limit runs out first. */
  wait(work: Promise<unknown>, limit: Limit = {}): Promise<boolean> {
    const { ms = this.times.holdMs, warnsOnlyIfLate } = limit;
    return new Promise((resolve) => {
      let ranOutAt: number | undefined;
      const runOut = (): void => {
        ranOutAt = this.owner.now;
        if (!warnsOnlyIfLate) this.report(limit);
        resolve(false);
      };
      const cancel = ms === Infinity ? undefined : this.host.after(ms, runOut);
      const end = (): void => {
        cancel?.();
        if (warnsOnlyIfLate && this.owner.now > (ranOutAt ?? Infinity)) this.report(limit);
        resolve(true);
      };
      work.then(end, end);
    });
  }

  /** Like `wait`, but polls a condition that has no event. */
  async until(condition: () => boolean, limit: Omit<Limit, 'warnsOnlyIfLate'>): Promise<boolean> {
    if (condition()) return true;
    let isOver = false;
    const poll = async (): Promise<void> => {
      do await this.pause(POLL_MS);
      while (!isOver && !condition());
    };
    const hasHeld = await this.wait(poll(), limit);
    isOver = true;
    return hasHeld;
  }

  /** Waits in real time, as between two polls. */
  pause(ms: number): Promise<void> {
    return new Promise((resolve) => this.host.after(ms, resolve));
  }

  /** The limit for a load: all of `--timeout`, unless another load has already run out at this instant. */
  forLoad(warning: Limit['warning'], code: WarningCode = 'slow-load'): Limit {
    return {
      ms: this.loadRanOutAt === this.owner.now ? this.times.loadAfterFailureMs : this.times.loadMs,
      code,
      warning: () => {
        this.loadRanOutAt = this.owner.now;
        return textOf(warning);
      },
    };
  }

  /**
   * Returns a function that says whether a loop may run another round. Once a loop exceeds `most` rounds or `holdMs`, the
   * page is assumed to loop for ever, and later loops get only `usual` rounds.
   */
  rounds(usual: number, most: number, code: WarningCode, warning: string): (round: number) => boolean {
    let [isEndless, isLate] = [false, false];
    let cancel: (() => void) | undefined;
    return (round) => {
      if (round <= usual) return true;
      if (round === usual + 1 && !isEndless) {
        cancel?.();
        isLate = false;
        cancel = this.host.after(this.times.holdMs, () => (isLate = true));
      }
      isEndless ||= isLate || round > most;
      if (isEndless) this.owner.warn(code, warning);
      return !isEndless;
    };
  }

  private report({ code = 'slow-work', warning }: Limit): void {
    const text = textOf(warning);
    if (text !== undefined) this.owner.warn(code, text);
  }
}

function textOf(warning: Limit['warning'] = TOOK_TOO_LONG): string | undefined {
  return typeof warning === 'function' ? warning() : warning;
}
