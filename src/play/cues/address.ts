import type { ClockedPage } from '../../clocked-page/index.js';

/** What the address bar shows now. */
export async function addressOf(
  page: ClockedPage,
  doing: string,
  given: string | true,
  secrets: string[],
): Promise<string> {
  return page.redacted(addressText(given, isFixed(given) ? '' : await page.ask(doing, 'address'), secrets));
}

function isFixed(given: string | true): boolean {
  return given !== true && !given.endsWith('/');
}

/** It never has a login, a query or a secret, and a local file is on `localhost`. */
export function addressText(given: string | true, href: string, secrets: string[]): string {
  if (isFixed(given)) return given as string;
  const { host, pathname, hash, protocol } = new URL(href);
  if (!/^https?:/.test(protocol)) return protocol;
  // Only a route such as "#/inbox" is shown, because other apps keep a login token after the "#".
  const route = /^#!?\/[^?&=]*(?=\?|$)/.exec(hash)?.[0] ?? '';
  const hidden = (text: string): string =>
    secrets.flatMap(formsOf).reduce((rest, secret) => (secret ? rest.replaceAll(secret, '•••') : rest), text);
  const path = hidden(decoded(pathname.replace(/\/index\.html?$/, '/') + route)).slice(1);
  const start = given === true ? `${hidden(host.replace('pagereel.localhost', 'localhost'))}/` : given;
  return (start + path).replace(/\/$/, '');
}

/** A secret may be a whole address, or a part of a path. */
function formsOf(secret: string): string[] {
  const url = /^https?:/i.test(secret) ? secret : /^[\w.-]+(:\d+)?\//.test(secret) ? `http://${secret}` : '';
  const { host = '', pathname = secret } = URL.canParse(url) ? new URL(url) : {};
  return [
    secret,
    host,
    decoded(pathname)
      .replace(/[?#].*/s, '')
      .replace(/^\/|\/$/g, ''),
  ];
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
