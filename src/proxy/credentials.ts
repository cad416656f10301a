import type { IncomingHttpHeaders } from 'node:http';
import type { NamedValue } from '../options/page.js';
import { authorizationFor } from './urls.js';

const MUST_BE_SECURE = /^__(Host|Secure)-/i;

/** The user's `--header` and `--cookie` values, which are sent only to the input's origin. */
export class Credentials {
  private readonly origin: string;
  private readonly headers: NamedValue[];
  private readonly cookies: string[];
  private browserHasCookies = false;

  constructor(input: URL, headers: NamedValue[], cookies: NamedValue[]) {
    const isCookie = ({ name }: NamedValue): boolean => name.toLowerCase() === 'cookie';
    this.origin = input.origin;
    this.headers = headers.filter((header) => !isCookie(header));
    if (input.username || input.password)
      this.headers.unshift({ name: 'authorization', value: authorizationFor(input) });
    const lines = [
      ...cookies.map(({ name, value }) => `${name}=${value}`),
      ...headers.filter(isCookie).map(({ value }) => value),
    ];
    this.cookies = lines.flatMap(pairsOf);
  }

  addToRequest(url: URL, headers: IncomingHttpHeaders): void {
    const isOwn = url.origin.replace(/^ws/, 'http') === this.origin;
    if (isOwn) for (const { name, value } of this.headers) headers[name.toLowerCase()] = value;
    if (this.cookies.length === 0) return;
    // A browser sends cookies to every port of a host. Another port is another origin, so remove the user's cookies.
    const sent = pairsOf(headers.cookie ?? '').filter((pair) => isOwn || !this.cookies.includes(pair));
    // Browsers do not store `__Host-` or `__Secure-` cookies for a remote HTTP site, so add them to each request.
    const isMissing = (pair: string): boolean =>
      MUST_BE_SECURE.test(pair) &&
      url.protocol === 'http:' &&
      !sent.some((each) => each.startsWith(pair.replace(/=.*/s, '=')));
    if (isOwn) sent.push(...this.cookies.filter((pair) => !this.browserHasCookies || isMissing(pair)));
    if (sent.length > 0) headers.cookie = sent.join('; ');
    else delete headers.cookie;
  }

  /** Call this when the browser has lost its cookies. */
  forgetBrowser(): void {
    this.browserHasCookies = false;
  }

  /** Stores the cookies in the browser, once, so that scripts can read them and the site can change them. */
  addToResponse(url: URL, headers: IncomingHttpHeaders): void {
    if (this.browserHasCookies || this.cookies.length === 0 || url.origin !== this.origin) return;
    this.browserHasCookies = true;
    const isSecure = (pair: string): boolean => url.protocol === 'https:' || MUST_BE_SECURE.test(pair);
    headers['set-cookie'] = [
      ...this.cookies.map((pair) => `${pair}; Path=/${isSecure(pair) ? '; Secure' : ''}`),
      ...(headers['set-cookie'] ?? []),
    ];
  }
}

function pairsOf(line: string): string[] {
  return line
    .split(';')
    .map((pair) => pair.trim())
    .filter(Boolean);
}
