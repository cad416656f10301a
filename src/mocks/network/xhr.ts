import type { Clock } from '../clock/clock.js';
import { nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { STREAM_TYPES, streamWarning, type RequestWaiter } from './requests.js';

const ENDING_EVENTS = ['readystatechange', 'progress', 'load', 'error', 'timeout', 'loadend'];
const { addEventListener, dispatchEvent } = EventTarget.prototype;

/** One `send()`, until its final events have reached the page. */
interface Attempt {
  url: string;
  /** Copies of the final events, held back until earlier requests have been delivered. */
  kept: Event[];
  end(): void;
}

/** Makes `XMLHttpRequest` take no page time and end in request order, except for streams and long polls. */
export function mockXhr(clock: Clock, waitFor: RequestWaiter): void {
  // A service worker has no `XMLHttpRequest`.
  if (!('XMLHttpRequest' in self)) return;
  const nativeState = nativeAccessor(XMLHttpRequest.prototype, 'readyState');
  const openings = new WeakMap<XMLHttpRequest, { url: string; isAsync: boolean }>();
  const attempts = new WeakMap<XMLHttpRequest, Attempt>();
  const aborting = new WeakSet<XMLHttpRequest>();

  const release = (request: XMLHttpRequest): Event[] => {
    const attempt = attempts.get(request);
    attempts.delete(request);
    attempt?.end();
    return attempt?.kept ?? [];
  };

  const keepEnding = (request: XMLHttpRequest, event: Event): void => {
    const attempt = attempts.get(request);
    if (!attempt || !event.isTrusted) return;
    if (nativeState.get(request) === XMLHttpRequest.DONE) {
      event.stopImmediatePropagation();
      attempt.kept.push(
        event instanceof ProgressEvent ? new ProgressEvent(event.type, event) : new Event(event.type),
      );
      if (event.type === 'loadend') attempt.end();
    } else if (STREAM_TYPES.test(request.getResponseHeader('content-type') ?? '')) {
      clock.warn('real-time-stream', streamWarning(attempt.url));
      release(request);
    }
  };

  const dispatchEnding = (request: XMLHttpRequest): void => {
    const opening = openings.get(request);
    for (const event of release(request)) {
      // A handler has reopened the object for another request.
      if (openings.get(request) !== opening && event.type !== 'loadend') return;
      dispatchEvent.call(request, event);
    }
  };

  // These listeners must come before any of the page's.
  patchConstructor<XMLHttpRequest>('XMLHttpRequest', (construct, ...args: unknown[]) => {
    const request = construct(...args);
    for (const type of ENDING_EVENTS)
      addEventListener.call(request, type, (event) => keepEnding(request, event), true);
    return request;
  });
  patchAccessor(XMLHttpRequest.prototype, 'readyState', {
    get(request) {
      if (aborting.has(request)) return XMLHttpRequest.DONE;
      const state = nativeState.get(request);
      return attempts.has(request) ? Math.min(state, XMLHttpRequest.LOADING) : state;
    },
  });
  patchMethod(XMLHttpRequest.prototype, 'open', (request, original, ...args) => {
    aborting.delete(request);
    // Opening again drops the request in flight without any event.
    release(request);
    openings.set(request, { url: String(args[1]), isAsync: args.length < 3 || Boolean(args[2]) });
    original(...args);
  });
  // Count the time-out in page time. A request takes none, so only a long poll or a deferred request can reach it.
  const timeouts = new WeakMap<XMLHttpRequest, number>();
  const nativeTimeout = nativeAccessor(XMLHttpRequest.prototype, 'timeout');
  patchAccessor(XMLHttpRequest.prototype, 'timeout', {
    get: (request) => timeouts.get(request) ?? 0,
    set(request, ms) {
      nativeTimeout.set(request, ms);
      timeouts.set(request, nativeTimeout.get(request));
      nativeTimeout.set(request, 0);
    },
  });
  patchMethod(XMLHttpRequest.prototype, 'abort', (request, original) => {
    const hadEndedUnheard = release(request).length > 0;
    original();
    if (!hadEndedUnheard) return;
    aborting.add(request);
    dispatchEvent.call(request, new Event('readystatechange'));
    for (const type of ['abort', 'loadend']) dispatchEvent.call(request, new ProgressEvent(type));
    aborting.delete(request);
  });
  patchMethod(XMLHttpRequest.prototype, 'send', (request, original, body) => {
    const opening = openings.get(request);
    original(body);
    // A `loadstart` handler may have aborted or reopened the request.
    if (
      !opening?.isAsync ||
      request.readyState !== XMLHttpRequest.OPENED ||
      openings.get(request) !== opening
    )
      return;
    const attempt: Attempt = { url: opening.url, kept: [], end() {} };
    attempts.set(request, attempt);
    const ended = new Promise<void>((resolve) => (attempt.end = resolve));
    const timeOut = (): void => {
      if (attempts.get(request) !== attempt) return;
      nativeTimeout.set(request, 1);
      clock.hold(ended.then(() => nativeTimeout.set(request, 0)));
    };
    const timer = request.timeout > 0 ? clock.schedule(request.timeout, timeOut) : undefined;
    void ended.then(() => timer?.cancel());
    void waitFor(attempt.url, ended).then(() => attempts.get(request) === attempt && dispatchEnding(request));
  });
}
