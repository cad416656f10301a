import { unescape } from 'node:querystring';

/** Like `URL.parse`, which Node has only from 20.18. */
export function parseUrl(href: string | undefined, base?: URL): URL | undefined {
  return href !== undefined && URL.canParse(href, base?.href) ? new URL(href, base) : undefined;
}

export function withoutFragment(href: string): string {
  return href.replace(/#.*/s, '');
}

/** The value of an Authorization header for a login, which is percent-encoded as in a URL. */
export function authorizationFor({ username, password }: Pick<URL, 'username' | 'password'>): string {
  return `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')}`;
}
