import type { Tab } from '../driver/index.js';
import type { Proxy } from '../proxy/index.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { TimeLimits } from '../system/time-limits.js';
import { withDeadline } from '../system/waiting.js';

export class TimeoutError extends RecordingError {}

/** `--timeout`. Each `doing` completes "Timed out …". */
export class TimeLimit {
  constructor(
    readonly times: TimeLimits,
    private readonly tab: Tab,
    private readonly site: Proxy['site'],
    private readonly job: Job,
  ) {}

  async apply<T>(doing: string, work: Promise<T>): Promise<T> {
    const working = this.job.guard(work);
    return await withDeadline(working, this.times.callMs, () => {
      const graceMs = this.graceForLoads();
      return withDeadline(working, graceMs, () => {
        const open = this.site.openRequests();
        const requests = `${open.length} request${open.length === 1 ? '' : 's'} open: ${open.slice(0, 5).join(', ')}`;
        const cause =
          open.length > 0
            ? `; ${requests}. Raise --timeout, or --block what the page can do without.`
            : '. A script of the page may be stuck in a loop; if it is only slow, raise --timeout.';
        throw new TimeoutError(
          `Timed out after ${Number(((this.times.callMs + graceMs) / 1000).toFixed(1))} s ${doing}${cause}`,
        );
      });
    });
  }

  private graceForLoads(): number {
    const since = this.site.latestOpenSince();
    if (since === undefined || this.tab.requests.holding().some(({ isNavigation }) => isNavigation)) return 0;
    return Math.max(0, since + this.times.callWithLoadMs - performance.now());
  }
}
