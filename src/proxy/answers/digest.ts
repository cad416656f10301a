import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { finished } from 'node:stream/promises';
import type { Reply } from '../exchange.js';

/** Stands for the answer to a request that ended in a network error. */
export const FAILED = 'failed';

/** The headers that a browser acts on. */
const FOR_BROWSER =
  /^(content-(type|language|disposition|encoding|range|security-policy)|location|refresh|link|access-control-.*|cross-origin-.*|(permissions|referrer)-policy|x-(frame|content-type)-options|service-worker-allowed|clear-site-data)$/;
/** A script can read any header but these, which differ from one answer to the next and describe only its delivery. */
const OF_DELIVERY =
  /^(date|age|expires|etag|last-modified|connection|keep-alive|transfer-encoding|content-length|set-cookie|via|server|server-timing|alt-svc|nel|report-to|reporting-endpoints|traceparent|cf-.*|x-(amz|amzn|vercel|nf|fastly|github|ratelimit|cache|served|timer|runtime|response-time|(request|trace|correlation)-id)(-.*)?)$/;

/** Sums up all of an answer that a page can tell. It reads none of the body, but follows whoever does. */
export async function digestOfAnswer(
  { status, headers, body }: Reply,
  isForScript: boolean,
): Promise<string> {
  const counts = (name: string): boolean => (isForScript ? !OF_DELIVERY.test(name) : FOR_BROWSER.test(name));
  const kept = Object.entries(headers).filter(([name]) => counts(name));
  // A session's id is new each time, and shows only in later answers.
  const cookies = cookiesSetBy(headers).map(({ name, value, isHttpOnly }) => [name, !isHttpOnly && value]);
  const hash = createHash('sha256').update(JSON.stringify([status, kept.sort(), cookies]));
  // Unlike `on`, this does not set the stream flowing.
  body.prependListener('data', (chunk: Buffer) => hash.update(chunk));
  await finished(body, { writable: false });
  return hash.digest('hex');
}

export interface SetCookie {
  name: string;
  value: string;
  domain: string | undefined;
  isHttpOnly: boolean;
}

export function cookiesSetBy(headers: IncomingHttpHeaders): SetCookie[] {
  return (headers['set-cookie'] ?? []).map((line) => {
    const [name, value] = splitPair(line.replace(/;.*/s, ''));
    const domain = /;\s*domain\s*=\s*([^;\s]+)/i.exec(line)?.[1];
    return { name, value, domain, isHttpOnly: /;\s*httponly\s*(;|$)/i.test(line) };
  });
}

/** `name=value` */
export function splitPair(pair: string): [name: string, value: string] {
  const at = pair.indexOf('=');
  return [pair.slice(0, Math.max(0, at)).trim(), pair.slice(at + 1).trim()];
}
