import type { Clock } from '../clock/clock.js';
import { RAISE_TIMEOUT } from '../clock/limits.js';
import type { CompletionOrder } from '../clock/completion-order.js';
import { realNow } from '../host.js';
import { patchMethod } from '../patch.js';
import type { PacedBodies } from './paced-bodies.js';
import { absolute, endpointOf } from './urls.js';

/** A body of unknown length that the proxy has not timed, and that is still open after this much real time, is a stream. */
const STREAM_AFTER_MS = 2000;
export const STREAM_TYPES = /^(text\/event-stream|multipart\/x-mixed-replace)/i;

/** Holds the clock for a request, and resolves in request order. A known long poll is not waited for. */
export type RequestWaiter = <Answer>(url: string, done: Promise<Answer>) => Promise<Answer>;

/** Makes `fetch` take no page time, unless the proxy says that it does. */
export function mockFetch(clock: Clock, waitFor: RequestWaiter, bodies: PacedBodies): void {
  patchMethod(self, 'fetch', (_self, original, input, init) => {
    const [url, ownSignal] = input instanceof Request ? [input.url, input.signal] : [String(input)];
    const signal = init?.signal === undefined ? ownSignal : init.signal;
    return waitFor(url, original(input, init)).then((response) => {
      signal?.throwIfAborted();
      if (!bodies.adopt(response)) holdForBody(clock, response, url);
      return response;
    });
  });
}

/**
 * A request gets all of `--timeout`. Repeated requests to one endpoint at one instant share a shorter budget of real time,
 * so that a poll which restarts at once cannot hold the clock for ever. The proxy finds a site's polls sooner than that,
 * so this is left for those of local files, of service workers and of the preview.
 */
export function requestWaiter(clock: Clock, order: CompletionOrder): RequestWaiter {
  const polls = new Set<string>();
  const budgets = new Map<string, { endsAt: number; open: number; idleSince?: number }>();
  clock.add({ move: () => budgets.clear() });
  return <Answer>(url: string, done: Promise<Answer>) => {
    const endpoint = endpointOf(url);
    if (polls.has(endpoint)) return done;
    const budget = budgets.get(endpoint) ?? { endsAt: Infinity, open: 0 };
    budgets.set(endpoint, budget);
    budget.open++;
    const close = (): void => {
      budget.open--;
      budget.idleSince = realNow();
      if (budget.endsAt === Infinity) budget.endsAt = realNow() + clock.limits.times.holdMs;
    };
    done.then(close, close);
    const warning = (): string => {
      polls.add(endpoint);
      return `${endpoint} kept the page waiting, so it is treated as a long poll and its answers come in real time. ${RAISE_TIMEOUT}`;
    };
    const limit = clock.limits.forLoad(warning, 'long-poll');
    limit.ms = Math.max(0, Math.min(limit.ms!, budget.endsAt - realNow()));

    return order.enqueueLoad({ url: absolute(url), ended: done, limit, isOwnRequest: true }, () => {
      // Time spent queued does not count against the endpoint's budget.
      if (budget.open === 0) budget.endsAt += realNow() - budget.idleSince!;
      budget.idleSince = realNow();
      // Compute styles first, since whether the response starts a transition depends on the styles before it.
      clock.adopt();
    });
  };
}

function holdForBody(clock: Clock, response: Response, url: string): void {
  if (!response.body) return;
  const reader = response.clone().body!.getReader();
  const drained = (async () => {
    while (!(await reader.read()).done);
  })();
  const warning = (): string | undefined => {
    reader.cancel().catch(() => {});
    // A body that the page reads whole needs no warning, because that call holds the clock itself.
    return readWhole.has(response) ? undefined : streamWarning(url);
  };
  const limit = response.headers.has('content-length')
    ? clock.limits.forLoad(warning)
    : { ms: STREAM_AFTER_MS, warning };
  clock.hold(drained, { ...limit, code: 'real-time-stream' });
}

/** The responses on which `json()`, `text()` or the like was called. */
export const readWhole = new WeakSet<object>();

export function streamWarning(url: string): string {
  return `${endpointOf(url)} is a stream that cannot be timed here, so its data comes in real time and not with the page's clock.`;
}
