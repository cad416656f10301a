import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { AnswerHead } from '../mocks/proxy-protocol.js';
import { replyWith, type Exchange, type Reply } from './exchange.js';
import { JAVASCRIPT } from './mock-scripts.js';
import type { SiteParts } from './parts.js';
import { readAll, readBody, withBody } from './rewrite/body.js';
import { admitMocks } from './rewrite/csp.js';
import { rewriteDocument } from './rewrite/document.js';

const HEAD = 'x-pagereel-head';

export function asksForServiceWorker({ headers }: IncomingMessage): boolean {
  // When Firefox checks for an update, it sends `Service-Worker: script` for imported scripts too.
  return headers['service-worker'] === 'script' && headers['sec-fetch-dest'] !== 'script';
}

/** Adds the mocks to service workers, and processes the documents and images that they serve like a site's. */
export class ServiceWorkers {
  private readonly modules = new Set<string>();
  /** The scripts that `starterFor`'s wrappers import, by key. */
  private readonly imports = new Map<string, Buffer | string>();

  constructor(private readonly parts: SiteParts) {}

  /**
   * Replaces a worker's script with a wrapper that imports the mocks and then the script. The wrapper's bytes change
   * only when the script's do, because the browser takes any change for an update.
   */
  async starterFor(url: URL, reply: Reply): Promise<Reply> {
    if (reply.status !== 200) return reply;
    const { scripts, rules } = this.parts;
    const own = await readBody(reply);
    const key = createHash('sha256').update(url.href).update(own).digest('hex').slice(0, 24);
    if (!this.imports.has(key))
      this.imports.set(key, own).set(`${key}-mocks`, scripts.serviceWorker(rules.hasAny));
    // Import from the script's own path, so that its relative URLs resolve as before.
    const urls = [`${key}-mocks`, key].map((name) =>
      JSON.stringify(
        new URL(`?${new URLSearchParams({ [`${scripts.routes}import`]: name }).toString()}`, url),
      ),
    );
    const starter = this.modules.has(url.href)
      ? urls.map((each) => `import ${each};`).join('')
      : `importScripts(${urls.join(', ')});`;
    const { etag: _tag, 'last-modified': _date, ...headers } = reply.headers;
    const policy = headers['content-security-policy'];
    const admission = {
      routes: scripts.routesFor(url),
      nonce: scripts.nonce,
      swappedUrls: [url.origin + url.pathname],
    };
    if (policy) headers['content-security-policy'] = admitMocks(String(policy), admission);
    return withBody({ ...reply, headers }, Buffer.from(starter));
  }

  imported({ url }: Exchange): Reply | undefined {
    const script = this.imports.get(url.searchParams.get(`${this.parts.scripts.routes}import`) ?? '');
    return script === undefined ? undefined : replyWith(200, JAVASCRIPT, script);
  }

  /** The routes through which the mocks register a module worker, and submit a service worker's responses. */
  async reply(name: string, { request }: Exchange): Promise<Reply | undefined> {
    if (!name.startsWith('service-worker/')) return undefined;
    const { rules, images } = this.parts;
    const body = await readAll(request);
    const plain = (text = ''): Reply => replyWith(200, 'text/plain', text);
    if (name.endsWith('/module')) return (this.modules.add(body.toString()), plain());

    const head = JSON.parse(decodeURIComponent(String(request.headers[HEAD]))) as AnswerHead;
    const url = Object.assign(new URL(head.url), { hash: '' });
    if (name.endsWith('/rule')) return plain(rules.isSwapped(url) || rules.isBlocked(url) ? 'yes' : '');
    if (name.endsWith('/image')) return (await images.notice(url, body), plain());

    // The browser has already decoded the body.
    const { 'content-encoding': _encoding, 'content-length': _length, ...given } = head.headers ?? {};
    const { headers, body: rewritten } = await this.withClock(url, given, body);
    const answer = encodeURIComponent(JSON.stringify({ url, headers }));
    return {
      status: 200,
      headers: { 'content-type': 'application/octet-stream', [HEAD]: answer },
      body: rewritten,
    };
  }

  /** A document that was fetched through the proxy already has the clock, and only needs its start time updated. */
  private async withClock(url: URL, headers: IncomingHttpHeaders, body: Buffer): Promise<Reply> {
    const restarted = this.parts.scripts.restarted(body);
    const reply = { ...replyWith(200, '', restarted ?? body), headers };
    return restarted ? reply : rewriteDocument(url, reply, this.parts);
  }
}
