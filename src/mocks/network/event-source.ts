import type { Clock } from '../clock/clock.js';
import { EventStreamParser } from './event-stream-parser.js';

const STATES = { CONNECTING: 0, OPEN: 1, CLOSED: 2 };
const DEFAULT_RETRY_MS = 3000;
const TYPE = 'text/event-stream';

/**
 * Replaces `EventSource` with one that is built on the mocked `fetch`. The browser's own would reconnect in real time,
 * and does not say which bytes an event came from. Call this after `fetch` is mocked.
 */
export function mockEventSource(clock: Clock): void {
  if (!('EventSource' in self)) return;
  const { fetch } = self;
  const { dispatchEvent, addEventListener, removeEventListener } = EventTarget.prototype;

  class EventSource extends EventTarget {
    readonly #url: string;
    readonly #withCredentials: boolean;
    readonly #parser = new EventStreamParser();
    readonly #closing = new AbortController();
    #state = STATES.CONNECTING;

    constructor(url: string | URL, init?: EventSourceInit) {
      super();
      const parsed = URL.parse(String(url), self.document?.baseURI ?? location.href);
      if (!parsed) throw new DOMException(`The URL '${String(url)}' is invalid.`, 'SyntaxError');
      this.#url = parsed.href;
      this.#withCredentials = Boolean(init?.withCredentials);
      void this.#connect();
    }

    get url(): string {
      return this.#url;
    }

    get withCredentials(): boolean {
      return this.#withCredentials;
    }

    get readyState(): number {
      return this.#state;
    }

    close(): void {
      this.#state = STATES.CLOSED;
      this.#closing.abort();
    }

    async #connect(): Promise<void> {
      if (this.#state === STATES.CLOSED) return;
      const mayRetry = await this.#listen().catch(() => true);
      if (this.#state === STATES.CLOSED) return;
      if (mayRetry) this.#state = STATES.CONNECTING;
      else this.close();
      dispatchEvent.call(this, new Event('error'));
      // With no delay at all, a server that always ends at once would keep time from moving.
      if (mayRetry)
        clock.schedule(Math.max(1, this.#parser.retryMs ?? DEFAULT_RETRY_MS), () => void this.#connect());
    }

    /** Resolves to false if the answer is no event stream, which ends the source for good. */
    async #listen(): Promise<boolean> {
      const parser = this.#parser;
      const { lastEventId } = parser;
      const response = await fetch(this.#url, {
        // The proxy turns the parameter into its header, which would need a preflight if it were set here.
        headers: { accept: lastEventId ? `${TYPE}; last-event-id=${base64Of(lastEventId)}` : TYPE },
        cache: 'no-store',
        credentials: this.#withCredentials ? 'include' : 'same-origin',
        signal: this.#closing.signal,
      });
      const type = response.headers.get('content-type')?.replace(/;.*/s, '').trim().toLowerCase();
      if (response.status !== 200 || type !== TYPE) return false;
      this.#state = STATES.OPEN;
      dispatchEvent.call(this, new Event('open'));
      parser.restart();
      const { origin } = new URL(response.url || this.#url);
      const [reader, decoder] = [response.body!.getReader(), new TextDecoder()];
      for (;;) {
        const { done, value } = await reader.read();
        if (done) return true;
        const events = parser.read(decoder.decode(value, { stream: true }));
        const dispatchers = events.map(({ type: name, ...init }) => () => {
          if (this.#state === STATES.OPEN)
            dispatchEvent.call(this, new MessageEvent(name, { ...init, origin }));
        });
        // Promises settle between two events, as in a browser.
        const dispatching = clock.host.inOneTask(dispatchers);
        clock.hold(dispatching);
        await dispatching;
      }
    }
  }

  for (const type of ['open', 'message', 'error']) {
    const handlers = new WeakMap<EventTarget, (event: Event) => unknown>();
    const listener = function (this: EventTarget, event: Event): void {
      handlers.get(this)?.call(this, event);
    };
    Object.defineProperty(EventSource.prototype, `on${type}`, {
      configurable: true,
      enumerable: true,
      get(this: EventTarget) {
        return handlers.get(this) ?? null;
      },
      set(this: EventTarget, handler: unknown) {
        if (typeof handler === 'function') handlers.set(this, handler as (event: Event) => unknown);
        else handlers.delete(this);
        (handlers.has(this) ? addEventListener : removeEventListener).call(this, type, listener);
      },
    });
  }
  Object.assign(EventSource, STATES);
  Object.assign(EventSource.prototype, STATES);
  Object.defineProperty(EventSource, 'name', { value: 'EventSource' });
  Object.defineProperty(EventSource.prototype, Symbol.toStringTag, {
    value: 'EventSource',
    configurable: true,
  });
  Reflect.set(self, 'EventSource', EventSource);
}

/** The URL-safe kind, which a header may hold without a preflight. */
function base64Of(text: string): string {
  const bytes = String.fromCharCode(...new TextEncoder().encode(text));
  return btoa(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
