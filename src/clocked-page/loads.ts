import type { Tab } from '../driver/index.js';
import { labelOf, type Proxy } from '../proxy/index.js';
import type { Job } from '../system/job.js';
import type { TimeLimits } from '../system/time-limits.js';
import { withDeadline } from '../system/waiting.js';

const LOOK_EVERY_MS = 500;
/** Browsers do not report the end of every request, so those that the proxy has not had open for this many looks are over. */
const LOOKS_UNTIL_LOST = 3;

/** Waits for the requests that hold the clock. Only the top document's own is waited for without limit. */
export async function loadsEnded(
  { requests }: Tab,
  proxy: Proxy,
  { loadMs }: TimeLimits,
  job: Job,
): Promise<void> {
  let idleLooks = 0;
  while (requests.holding().length > 0) {
    await withDeadline(job.guard(requests.quiet()), LOOK_EVERY_MS, () => undefined);
    const holding = requests.holding();
    const open = proxy.site.openRequests();
    idleLooks = holding.some(({ url }) => open.includes(labelOf(url))) ? 0 : idleLooks + 1;
    for (const request of holding) {
      if (idleLooks >= LOOKS_UNTIL_LOST) {
        requests.abandon(request);
      } else if (!request.isNavigation && performance.now() > request.since + loadMs) {
        requests.abandon(request);
        job.warn(
          'slow-load',
          `${labelOf(request.url)} did not load in time and was not waited for. If it is only slow, raise --timeout.`,
        );
      }
    }
  }
}
