import type { Clock } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import type { KeptSeconds } from '../protocol.js';

const KEPT_SECONDS: KeptSeconds = 2_592_000;
const { now: realDate, parse } = Date;

interface StoreOptions {
  name?: string;
  domain?: string | null;
  path?: string;
  expires?: number | null;
  maxAge?: number | null;
}

/**
 * Makes cookies expire by the page's date, whereas the browser uses the real date. A script's cookie is given the lifetime
 * that it has by the page's date. A short lifetime is extended, and the recorder deletes the cookie when it is due.
 */
export function mockCookies(clock: Clock, date: () => number, isPreviewed: boolean): void {
  /** Reports the cookie to the recorder, and returns the seconds for which the browser should keep it. */
  const keep = (line: string, lifetimeMs: number): number => {
    if (/^https?:/.test(location.href))
      clock.note({
        cookie: { line, url: location.href, endsAt: Math.min(clock.pageTime + lifetimeMs, Number.MAX_VALUE) },
      });
    const seconds = Math.ceil(lifetimeMs / 1000);
    return seconds > 0 && !isPreviewed ? Math.max(seconds, KEPT_SECONDS) : seconds;
  };

  const documents = globalNamed<Document>('Document.prototype');
  const cookie = documents && nativeAccessor(documents, 'cookie');
  patchAccessor(documents, 'cookie', {
    set(document, given) {
      const line = String(given);
      const seconds = keep(line, lifetimeOf(line, date()));
      // The last `max-age` overrides any earlier one, and `expires`.
      cookie!.set(document, seconds === Infinity ? line : `${line}; max-age=${Math.max(0, seconds)}`);
    },
  });

  patchMethod(globalNamed('CookieStore.prototype'), 'set', (_store, original, ...args) => {
    const options = (typeof args[0] === 'object' ? args[0] : { name: args[0] }) as StoreOptions | null;
    const { name, domain, path = '/', expires, maxAge } = options ?? {};
    const lifetimeMs = typeof maxAge === 'number' ? maxAge * 1000 : Number(expires ?? Infinity) - date();
    const seconds = keep(`${name}=; path=${path}${domain ? `; domain=${domain}` : ''}`, lifetimeMs);
    if (!Number.isFinite(seconds)) return original(...args);
    return original({
      ...options,
      maxAge: undefined,
      expires: realDate() + (seconds > 0 ? seconds * 1000 : -1000),
    });
  });
}

function lifetimeOf(line: string, now: number): number {
  const maxAge = [...line.matchAll(/;\s*max-age\s*=\s*(-?\d+)\s*(?=;|$)/gi)].at(-1)?.[1];
  if (maxAge !== undefined) return Number(maxAge) * 1000;
  const expires = [...line.matchAll(/;\s*expires\s*=([^;]*\d:\d[^;]*)/gi)].at(-1)?.[1] ?? '';
  // A browser reads any cookie date as UTC, and treats dashes as spaces.
  const end = parse(`${expires.replace(/\s*(GMT|UTC).*/, '').replace(/(?<=\w)-(?=\w)/g, ' ')} GMT`);
  return expires === '' || Number.isNaN(end) ? Infinity : end - now;
}
