import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realFetch } from '../host.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { AnswerHead, ServiceWorkerConfig } from '../protocol.js';
import { endpointOf, withoutFragment } from '../network/requests.js';
import type { FetchEvent } from './types.js';

const HEAD = 'x-pagereel-head';
const NO_BODY = [204, 205, 304];
// Saved before they are patched to keep completion order.
const { blob, text } = Response.prototype;

/** Has the proxy see what a service worker answers with, as it sees what the network does. */
export function inspectAnswers(
  clock: Clock,
  { routes, hasUrlRules }: ServiceWorkerConfig,
  watch: (url: string, work: Promise<unknown>) => void,
): void {
  const held = <Result>(url: string, work: Promise<Result>): Promise<Result> => {
    clock.hold(work, clock.limits.forLoad(tooSlow(endpointOf(url))));
    return work;
  };
  const askProxy = (name: string, head: AnswerHead, body?: Blob): Promise<Response> =>
    realFetch(`${routes}service-worker/${name}`, {
      method: 'POST',
      headers: { [HEAD]: encodeURIComponent(JSON.stringify(head)) },
      body,
    });

  /** `--swap` and `--block` come before the worker, which may never ask the network. */
  const applyRules = async ({
    url,
    method,
    mode,
    credentials,
    headers,
  }: Request): Promise<Response | undefined> => {
    if ((await text.call(await askProxy('rule', { url }))) === '') return undefined;
    const init = { method, mode: mode === 'navigate' ? 'same-origin' : mode, credentials, headers };
    return realFetch(url, init).catch(() => Response.error());
  };

  const inspect = async ({ url, mode, destination }: Request, response: Response): Promise<Response> => {
    if (!(response instanceof Response) || !response.body || response.bodyUsed) return response;
    const { status, statusText } = response;
    const head = { url, headers: Object.fromEntries(response.headers) };
    const type = response.headers.get('content-type') ?? '';
    if (destination === 'image' && status === 200 && !/jpeg|multipart/.test(type))
      await askProxy('image', head, await blob.call(response.clone()));
    if (mode !== 'navigate' || NO_BODY.includes(status) || !/html|svg|unknown|^$/i.test(type))
      return response;
    const rewritten = await askProxy('document', head, await blob.call(response));
    const { headers } = JSON.parse(decodeURIComponent(rewritten.headers.get(HEAD)!)) as AnswerHead;
    return new Response(await blob.call(rewritten), { status, statusText, headers });
  };

  self.addEventListener('fetch', (event) => {
    const { request, preloadResponse, handled } = event as FetchEvent;
    // Firefox reports it as the page's error when a request fails.
    handled?.catch(() => {});
    const { pathname, searchParams } = new URL(request.url);
    if (pathname.startsWith(routes) || searchParams.has(routes)) return event.stopImmediatePropagation();
    if (request.mode === 'navigate' && preloadResponse)
      void held(request.url, preloadResponse).catch(() => {});
  });

  patchMethod(
    globalNamed<FetchEvent>('FetchEvent.prototype'),
    'respondWith',
    ({ request }, original, answer) => {
      const { url } = request;
      const own = Promise.resolve(answer);
      own.catch(() => {});
      const chosen = hasUrlRules ? held(url, applyRules(request)).then((ruled) => ruled ?? own) : own;
      const final = chosen.then((response) => held(url, inspect(request, response)));
      original(final);
      watch(withoutFragment(url), final);
    },
  );
}
