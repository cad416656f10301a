import type { IncomingHttpHeaders } from 'node:http';
import type { CookieWrite, KeptSeconds } from '../mocks/protocol.js';

/** 30 days, which is longer than any recording takes. */
const KEPT_SECONDS: KeptSeconds = 2_592_000;

interface CookieName {
  name: string;
  /** With a leading dot if it covers subdomains. */
  domain: string;
  path: string;
}

/** Tracks when cookies expire in page time. The browser would expire them in real time, so it gets a long lifetime. */
export class CookieLifetimes {
  private readonly ends = new Map<string, { cookie: CookieName; endsAt: number }>();

  /** `epoch` is the page's date at page time 0, in milliseconds. */
  constructor(private readonly epoch: number) {}

  note({ line, url, endsAt }: CookieWrite): void {
    const { hostname, pathname } = new URL(url);
    const [domain, path] = [attributeOf(line, 'domain'), attributeOf(line, 'path')];
    const isAddress = /^[\d.]+$|^\[/.test(hostname);
    const cookie = {
      name: /^([^=;]*)=/.exec(line)?.[1]!.trim() ?? '',
      domain: domain && !isAddress ? domain.toLowerCase().replace(/^\.?/, '.') : hostname,
      path: path?.startsWith('/') ? path : pathname.replace(/\/[^/]*$/, '') || '/',
    };
    const key = JSON.stringify(cookie);
    if (endsAt < KEPT_SECONDS * 1000) this.ends.set(key, { cookie, endsAt });
    else this.ends.delete(key);
  }

  /** Notes when the cookies of a response at `pageTime` expire, and extends their lifetime in `headers`. */
  keep(url: URL, headers: IncomingHttpHeaders, pageTime: number): void {
    const siteDate = Date.parse(headers.date ?? '') || Date.now();
    headers['set-cookie'] &&= headers['set-cookie'].map((line) => {
      const lifetimeMs = lifetimeOf(line, siteDate, this.epoch + pageTime);
      this.note({ line, url: url.href, endsAt: lifetimeMs > 0 ? pageTime + lifetimeMs : Infinity });
      if (lifetimeMs <= 0 || lifetimeMs === Infinity) return line;
      return `${line}; Max-Age=${Math.max(KEPT_SECONDS, Math.ceil(lifetimeMs / 1000))}`;
    });
  }

  takeEnded(pageTime: number): CookieName[] {
    const ended = [...this.ends].filter(([, { endsAt }]) => endsAt <= pageTime + 1e-6);
    return ended.map(([key, { cookie }]) => (this.ends.delete(key), cookie));
  }
}

/**
 * A cookie's lifetime in ms. `Expires` is measured from the site's date. If it is already past there, it is measured
 * from the page's date, which `--date` may set earlier, unless the site is clearing the cookie.
 */
function lifetimeOf(line: string, siteDate: number, pageDate: number): number {
  const maxAge = attributeOf(line, 'max-age');
  if (maxAge !== undefined && /^-?\d+$/.test(maxAge)) return Number(maxAge) * 1000;
  const end = Date.parse(attributeOf(line, 'expires') ?? '');
  if (Number.isNaN(end)) return Infinity;
  const isCleared = /^[^=;]*=\s*(""|deleted)?\s*;/.test(line);
  return end - (end > siteDate || isCleared ? siteDate : pageDate);
}

function attributeOf(line: string, name: string): string | undefined {
  return [...line.matchAll(new RegExp(`;\\s*${name}\\s*=([^;]*)`, 'gi'))].at(-1)?.[1]!.trim();
}
