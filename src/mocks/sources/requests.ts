import type { Clock } from '../clock/clock.js';
import { realNow } from '../host.js';
import { patchMethod } from '../patch.js';

/** A body of unknown length that is still open after this much real time is a stream. */
const STREAM_AFTER_MS = 2000;
const STREAM_TYPES = /^(text\/event-stream|multipart\/x-mixed-replace)/i;

/** Makes `fetch` and `XMLHttpRequest` take no page time, except for streams and long polls. */
export function mockRequests(clock: Clock): void {
  const waitFor = requestWaiter(clock);

  patchMethod(self, 'fetch', (_self, original, input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    const answered = original(input, init);
    waitFor(url, answered);
    return answered.then((response) => {
      holdForBody(clock, response, url);
      return response;
    });
  });

  const urls = new WeakMap<XMLHttpRequest, string>();
  patchMethod(XMLHttpRequest.prototype, 'open', (request, original, ...args) => {
    urls.set(request, String(args[1]));
    // Opening again drops the request in flight without any event.
    endings.get(request)?.();
    return original(...args);
  });
  const endings = new WeakMap<XMLHttpRequest, () => void>();
  patchMethod(XMLHttpRequest.prototype, 'send', (request, original, body) => {
    original(body);
    if (request.readyState === XMLHttpRequest.DONE) return;
    const url = urls.get(request) ?? '';
    const ended = new Promise<void>((resolve) => {
      endings.set(request, resolve);
      // A handler of the last request may have sent this one, and then the first loadend is not ours.
      request.addEventListener('loadend', () => request.readyState % XMLHttpRequest.DONE === 0 && resolve());
      request.addEventListener('readystatechange', () => {
        if (STREAM_TYPES.test(request.getResponseHeader('content-type') ?? ''))
          resolve(warnOfStream(clock, url));
      });
    });
    waitFor(url, ended);
  });
}

/** Each endpoint has one allowance of real time per instant, so a poll that asks again at once also ends. */
function requestWaiter(clock: Clock): (url: string, done: Promise<unknown>) => void {
  const polls = new Set<string>();
  const firstAsked = new Map<string, number>();
  clock.add({ move: () => firstAsked.clear() });
  return (url, done) => {
    const endpoint = endpointOf(url);
    if (polls.has(endpoint)) return;
    const since = firstAsked.get(endpoint) ?? realNow();
    firstAsked.set(endpoint, since);
    const giveUp = (): void => {
      polls.add(endpoint);
      const seconds = Math.round(clock.patience / 100) / 10;
      clock.warn(
        `${endpoint} kept the page waiting for ${seconds} s, so it is treated as a long poll and its answers come in real time. If it is only slow, raise --timeout.`,
      );
    };
    clock.hold(done, giveUp, Math.max(0, since + clock.patience - realNow()));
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

function warnOfStream(clock: Clock, url: string): void {
  clock.warn(`${endpointOf(url)} is a stream, whose data comes in real time and not with the page's clock.`);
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
