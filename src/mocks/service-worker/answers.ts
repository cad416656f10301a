import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realFetch } from '../host.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { ServiceWorkerConfig } from '../protocol.js';
import type { AnswerHead } from '../proxy-protocol.js';
import { endpointOf, withoutFragment } from '../network/urls.js';
import type { FetchEvent } from './types.js';

const HEAD = 'x-pagereel-head';
const NO_BODY = [204, 205, 304];
// The native methods, saved before the mocks patch them.
const { blob, text } = Response.prototype;

/** Sends a service worker's responses through the proxy, which injects the mocks and detects animated images. */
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

  /** Applies `--swap` and `--block` ahead of the worker, which may respond without using the network. */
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
    // If a request fails, Firefox would report this promise's rejection as an error of the page.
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
