import type { Clock } from '../clock/clock.js';
import { nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import type { MockConfig } from '../protocol.js';
import { markOf, STREAM_HEADER, type Pieces } from './pieces.js';
import { proxyUrl } from './proxy-calls.js';
import { absolute } from './urls.js';
import { xhrPacer, type Progress } from './xhr-progress.js';
import { STREAM_TYPES, streamWarning, type RequestWaiter } from './requests.js';

const ENDING_EVENTS = ['readystatechange', 'progress', 'load', 'error', 'timeout', 'abort', 'loadend'];
const { addEventListener, dispatchEvent } = EventTarget.prototype;

/** One `send()`, until its final events have reached the page. */
interface Attempt {
  url: string;
  /** Copies of the final events, held back until earlier requests have been delivered. */
  kept: Event[];
  end(): void;
  /** Stops holding the clock for the request, whose last events are instead sent once `due` has resolved. */
  endAt(due: Promise<void>): void;
  progress?: Progress;
}

/** Makes `XMLHttpRequest` take no page time and end in request order, unless the proxy says that it takes time. */
export function mockXhr(clock: Clock, config: MockConfig, waitFor: RequestWaiter, pieces: Pieces): void {
  // A service worker has no `XMLHttpRequest`.
  if (!('XMLHttpRequest' in self)) return;
  const nativeState = nativeAccessor(XMLHttpRequest.prototype, 'readyState');
  const { open: nativeOpen, send: nativeSend } = XMLHttpRequest.prototype;
  const NativeRequest = XMLHttpRequest;
  const takeOverProgress = xhrPacer(clock, pieces);
  const openings = new WeakMap<XMLHttpRequest, { url: string; isAsync: boolean }>();
  const attempts = new WeakMap<XMLHttpRequest, Attempt>();
  const aborting = new WeakSet<XMLHttpRequest>();
  const silenced = new WeakSet<XMLHttpRequest>();

  const release = (request: XMLHttpRequest): Event[] => {
    const attempt = attempts.get(request);
    attempts.delete(request);
    attempt?.end();
    attempt?.progress?.stop();
    return attempt?.kept ?? [];
  };

  const keepEnding = (request: XMLHttpRequest, event: Event): void => {
    if (silenced.has(request)) return event.stopImmediatePropagation();
    const attempt = attempts.get(request);
    if (!attempt || !event.isTrusted) return;
    const state = nativeState.get(request);
    const mark = state === XMLHttpRequest.HEADERS_RECEIVED && markOf(headerOf(request, STREAM_HEADER));
    attempt.progress?.onNativeEvent(event);
    if (state === XMLHttpRequest.DONE) {
      event.stopImmediatePropagation();
      attempt.kept.push(
        event instanceof ProgressEvent ? new ProgressEvent(event.type, event) : new Event(event.type),
      );
      if (event.type === 'loadend') attempt.end();
    } else if (attempt.progress) event.stopImmediatePropagation();
    else if (mark) attempt.progress = takeOverProgress(request, mark, (due) => attempt.endAt(due));
    else if (config.isPreviewed && STREAM_TYPES.test(headerOf(request, 'content-type') ?? '')) {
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
      const attempt = attempts.get(request);
      if (attempt?.progress)
        return attempt.progress.isLoading ? XMLHttpRequest.LOADING : XMLHttpRequest.HEADERS_RECEIVED;
      return attempt ? Math.min(state, XMLHttpRequest.LOADING) : state;
    },
  });
  patchMethod(XMLHttpRequest.prototype, 'open', (request, original, ...args) => {
    aborting.delete(request);
    // Opening again drops the request in flight without any event.
    release(request);
    openings.set(request, { url: String(args[1]), isAsync: args.length < 3 || Boolean(args[2]) });
    original(...args);
  });
  // Count the time-out in page time. Only a request that takes page time can reach it.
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
  const { abort: nativeAbort } = XMLHttpRequest.prototype;
  /** Ends a request that the page thinks is open, whatever the browser has made of it. */
  const failAs = (request: XMLHttpRequest, type: 'abort' | 'timeout'): void => {
    release(request);
    silenced.add(request);
    nativeAbort.call(request);
    silenced.delete(request);
    aborting.add(request);
    dispatchEvent.call(request, new Event('readystatechange'));
    for (const each of [type, 'loadend']) dispatchEvent.call(request, new ProgressEvent(each));
    // A request that has timed out stays done.
    if (type === 'abort') aborting.delete(request);
  };
  patchMethod(XMLHttpRequest.prototype, 'abort', (request, original) => {
    const hasEndedUnheard = (attempts.get(request)?.kept.length ?? 0) > 0;
    if (hasEndedUnheard) return failAs(request, 'abort');
    release(request);
    original();
  });
  patchMethod(XMLHttpRequest.prototype, 'send', (request, original, body) => {
    const opening = openings.get(request);
    if (opening?.isAsync === false && !config.isPreviewed && /^http/.test(absolute(opening.url))) {
      const notice = new NativeRequest();
      nativeOpen.call(notice, 'POST', proxyUrl(config, 'synchronous'), false);
      try {
        nativeSend.call(notice, JSON.stringify(absolute(opening.url)));
      } catch {
        // The page's own request will fail in the same way, or go on without the notice.
      }
    }
    original(body);
    // A `loadstart` handler may have aborted or reopened the request.
    if (
      !opening?.isAsync ||
      request.readyState !== XMLHttpRequest.OPENED ||
      openings.get(request) !== opening
    )
      return;
    let [end, letGo, due] = [(): void => {}, (): void => {}, undefined as Promise<void> | undefined];
    const ended = new Promise<void>((resolve) => (end = resolve));
    const held = Promise.race([ended, new Promise<void>((resolve) => (letGo = resolve))]);
    const attempt: Attempt = { url: opening.url, kept: [], end, endAt: (given) => ((due = given), letGo()) };
    attempts.set(request, attempt);
    const isCurrent = (): boolean => attempts.get(request) === attempt;
    const timeOut = (): unknown => isCurrent() && failAs(request, 'timeout');
    const timer = request.timeout > 0 ? clock.schedule(request.timeout, timeOut) : undefined;
    void waitFor(attempt.url, held).then(async () => {
      if (due) {
        await due;
        clock.hold(ended);
        await ended;
      }
      timer?.cancel();
      if (isCurrent()) dispatchEnding(request);
    });
  });
}

/** Asking for a header that the page may not read would print an error. */
function headerOf(request: XMLHttpRequest, name: string): string | null {
  return request.getAllResponseHeaders().includes(`${name}:`) ? request.getResponseHeader(name) : null;
}
