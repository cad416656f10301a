import type { PageRequest, Tab } from '../driver/index.js';
import { labelOf, type Proxy } from '../proxy/index.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { TimeLimits } from '../system/time-limits.js';
import { withDeadline } from '../system/waiting.js';

const LOOK_EVERY_MS = 500;
/** Browsers do not report the end of every request, so one that the proxy has not had open for this many polls has ended. */
const LOOKS_UNTIL_LOST = 3;

export class TimeoutError extends RecordingError {}

/** The waits that `--timeout` bounds. */
export class TimeLimit {
  constructor(
    private readonly times: TimeLimits,
    private readonly tab: Tab,
    private readonly proxy: Proxy,
    private readonly job: Job,
  ) {}

  /** `doing` completes "Timed out …". */
  async apply<T>(doing: string, work: Promise<T>): Promise<T> {
    const working = this.job.guard(work);
    return await withDeadline(working, this.times.callMs, () => {
      const graceMs = this.graceForLoads();
      return withDeadline(working, graceMs, () => {
        const open = this.proxy.site.openRequests();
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

  /** Waits for the requests that hold the clock. Only the top document's own is waited for without limit. */
  async loadsEnded({ requests }: Tab): Promise<void> {
    let idleLooks = 0;
    const { late } = this.proxy.timing!;
    const notLate = (): PageRequest[] => {
      const all = requests.holding();
      // A request that waits for page time starts anew when that time has come.
      for (const request of all) if (late.areLate(request.url)) request.since = performance.now();
      return all.filter(({ url }) => !late.areLate(url));
    };
    while (notLate().length > 0) {
      const change = Promise.race([requests.nextEnd(), late.nextLate()]);
      const hasChanged = await withDeadline(this.job.guard(change), LOOK_EVERY_MS, () => false);
      const holding = notLate();
      const open = this.proxy.site.openRequests();
      idleLooks = holding.some(({ url }) => open.includes(labelOf(url)))
        ? 0
        : idleLooks + Number(hasChanged === false);
      for (const request of holding) {
        if (idleLooks >= LOOKS_UNTIL_LOST) {
          requests.abandon(request);
        } else if (!request.isNavigation && performance.now() > request.since + this.times.loadMs) {
          requests.abandon(request);
          this.job.warn(
            'slow-load',
            `${labelOf(request.url)} did not load in time and was not waited for. If it is only slow, raise --timeout.`,
          );
        }
      }
    }
  }

  private graceForLoads(): number {
    const since = this.proxy.site.latestOpenSince();
    if (since === undefined || this.tab.requests.holding().some(({ isNavigation }) => isNavigation)) return 0;
    return Math.max(0, since + this.times.callWithLoadMs - performance.now());
  }
}
