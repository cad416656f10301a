import type { Clock } from '../clock/clock.js';
import type { Turns } from '../clock/turns.js';
import { realNow } from '../host.js';
import { patchMethod } from '../patch.js';

/** A body of unknown length that is still open after this much real time is a stream. */
const STREAM_AFTER_MS = 2000;
export const STREAM_TYPES = /^(text\/event-stream|multipart\/x-mixed-replace)/i;

/** Keeps time still for a request, and resolves in its turn. A known long poll is left alone. */
export type RequestWaiter = <Answer>(url: string, done: Promise<Answer>) => Promise<Answer>;

/** Makes `fetch` take no page time, except for streams and long polls. */
export function mockFetch(clock: Clock, waitFor: RequestWaiter): void {
  patchMethod(self, 'fetch', (_self, original, input, init) => {
    const [url, ownSignal] = input instanceof Request ? [input.url, input.signal] : [String(input)];
    const signal = init?.signal === undefined ? ownSignal : init.signal;
    return waitFor(url, original(input, init)).then((response) => {
      signal?.throwIfAborted();
      holdForBody(clock, response, url);
      return response;
    });
  });
}

/** Each endpoint has one allowance of real time per instant, so a poll that asks again at once also ends. */
export function requestWaiter(clock: Clock, turns: Turns): RequestWaiter {
  const polls = new Set<string>();
  const allowances = new Map<string, { endsAt: number; open: number; idleSince: number }>();
  clock.add({ move: () => allowances.clear() });
  return (url, done) => {
    const endpoint = endpointOf(url);
    if (polls.has(endpoint)) return done;
    const allowance = allowances.get(endpoint) ?? {
      endsAt: realNow() + clock.patience,
      open: 0,
      idleSince: 0,
    };
    allowances.set(endpoint, allowance);
    allowance.open++;
    const close = (): void =>
      void Object.assign(allowance, { open: allowance.open - 1, idleSince: realNow() });
    done.then(close, close);
    const giveUp = (): void => {
      polls.add(endpoint);
      const seconds = Math.round(clock.patience / 100) / 10;
      clock.warn(
        `${endpoint} kept the page waiting for ${seconds} s, so it is treated as a long poll and its answers come in real time. If it is only slow, raise --timeout.`,
      );
    };
    clock.hold(done, giveUp, Math.max(0, allowance.endsAt - realNow()));
    return turns.take(done).finally(() => {
      // Waiting in line is not the endpoint's doing.
      if (allowance.open === 0) allowance.endsAt += realNow() - allowance.idleSince;
      allowance.idleSince = realNow();
      // Whether an answer starts a transition depends on the styles computed before it.
      clock.adopt();
    });
  };
}

function holdForBody(clock: Clock, response: Response, url: string): void {
  if (!response.body) return;
  const isEventStream = STREAM_TYPES.test(response.headers.get('content-type') ?? '');
  if (isEventStream) return warnOfStream(clock, url);
  const reader = response.clone().body!.getReader();
  const drained = (async () => {
    while (!(await reader.read()).done);
  })();
  const giveUp = (): void => {
    reader.cancel().catch(() => {});
    // A body that is read whole is still waited for, as any other decoding is.
    if (!readWhole.has(response)) warnOfStream(clock, url);
  };
  clock.hold(drained, giveUp, response.headers.has('content-length') ? clock.patience : STREAM_AFTER_MS);
}

/** The responses on which `json()`, `text()` or the like was called. */
export const readWhole = new WeakSet<object>();

export function warnOfStream(clock: Clock, url: string): void {
  clock.warn(`${endpointOf(url)} is a stream, whose data comes in real time and not with the page's clock.`);
}

export function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}

/** A URL without its query, which may hold secrets and changes between polls. */
export function endpointOf(url: string): string {
  try {
    const { href } = new URL(url, self.document?.baseURI ?? location.href);
    return href.replace(/[?#].*/s, '').slice(0, 200);
  } catch {
    return url.slice(0, 200);
  }
}
