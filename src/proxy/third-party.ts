import { isIP } from 'node:net';
import { asksForDocument, asksForMedia, type Exchange } from './exchange.js';
import { hostOf, isLocalAddress } from './network/addresses.js';
import { parseUrl } from './urls.js';

/**
 * True for a script, a call or a beacon to a site that is neither the input's nor the requesting document's, such as
 * analytics. False for anything that the browser draws, and in case of doubt, since users allow such failures as harmless.
 */
export function isThirdPartyCall(exchange: Exchange, input: URL): boolean {
  const { referer, origin } = exchange.request.headers;
  const requester = parseUrl(referer ?? origin) ?? input;
  return ![input, requester].map(siteOf).includes(siteOf(exchange.url)) && !isDrawn(exchange);
}

/** Without the public suffix list, all of `co.uk` is one site. So are this machine and its network. */
function siteOf(url: URL): string {
  const host = hostOf(url);
  if (isLocalAddress(host) || /(^|\.)localhost$/.test(host)) return 'localhost';
  return isIP(host) ? host : host.split('.').slice(-2).join('.');
}

function isDrawn({ url, request }: Exchange): boolean {
  const { 'sec-fetch-dest': destination, accept = '' } = request.headers;
  if (destination !== undefined) return !/^(script|empty)$/.test(String(destination));
  // Plain HTTP sites get no Sec-Fetch headers.
  const isFont = /\.(woff2?|[ot]tf)$/i.test(url.pathname);
  return isFont || /^(image\/|text\/css)/.test(accept) || asksForDocument(request) || asksForMedia(request);
}
