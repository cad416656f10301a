import type { Clock } from '../clock/clock.js';
import { NO_LIMIT, tooSlow } from '../clock/limits.js';
import type { Tree } from '../document/tree.js';
import { patchMethod } from '../patch.js';
import type { PolicyMark } from '../proxy-protocol.js';
import { FinishedLoads, END_EVENT_WAIT_MS } from './finished-loads.js';
import { END_EVENTS, nextEvent } from '../events.js';
import { moduleHolder } from './modules.js';
import { endpointOf, withoutFragment } from './urls.js';
import { assetHolder } from './style-assets.js';

type Loader = HTMLScriptElement | HTMLLinkElement;

const POLICY_MARK: PolicyMark = 'loads.pagereel.invalid';

/**
 * Holds the clock while scripts, modules, style sheets and their images load. No script can observe `import()` or a
 * style's loads. So the proxy adds a report-only security policy that each such load violates, and the browser reports the
 * violation as the load starts.
 */
export function mockReportedLoads(clock: Clock, routes: string, tree?: Tree): void {
  const finishedLoads = new FinishedLoads();
  const holdForModule = moduleHolder(clock, finishedLoads, tree ? undefined : routes);
  const holdForAsset = assetHolder(clock, finishedLoads, tree);
  /** The URL that each element last loaded. */
  const finished = new WeakMap<EventTarget, string>();
  for (const type of END_EVENTS)
    tree?.listen(type, ({ target }) => finished.set(target!, urlOf(target as Loader)));

  const holdForElements = (url: string, elements: Loader[]): void => {
    const warning = tooSlow(endpointOf(url));
    let hasEnded = false;
    const told = Promise.race(elements.map((element) => nextEvent(element, END_EVENTS)));
    void told.then(() => (hasEnded = true));
    // If the file has loaded and the elements send no event, the request was not theirs.
    void finishedLoads
      .waitFor(url)
      .then(() =>
        clock.limits.wait(told, { ms: END_EVENT_WAIT_MS, code: 'slow-load', warning, warnsOnlyIfLate: true }),
      )
      .then(() => (hasEnded = true));
    // A script still runs after its element is removed, but a style sheet is dropped without an event.
    const isDropped = (element: Loader): boolean =>
      'href' in element && (!element.isConnected || urlOf(element) !== url);
    const ended = clock.limits.until(() => hasEnded || elements.every(isDropped), NO_LIMIT);
    clock.holdForLoad({ url, ended, limit: clock.limits.forLoad(warning) });
  };

  const onViolation = (event: Event): void => {
    const { blockedURI, disposition, effectiveDirective, originalPolicy } =
      event as SecurityPolicyViolationEvent;
    const url = withoutFragment(blockedURI);
    // The page's own policy has stopped the load.
    if (disposition === 'enforce') finishedLoads.add(url);
    if (!originalPolicy?.includes(POLICY_MARK)) return;
    event.stopImmediatePropagation();
    if (!/^https?:\/\/[^/]+\//.test(url) || url.includes(routes)) return;
    const isImage = effectiveDirective.startsWith('img');
    const loaders = isImage ? undefined : tree?.all<Loader>('script[src], link[href]');
    const elements = (loaders ?? []).filter(
      (element) => urlOf(element) === url && finished.get(element) !== url,
    );
    if (elements.length > 0) holdForElements(url, elements);
    else if (effectiveDirective.startsWith('script')) holdForModule(url);
    else holdForAsset(url, isImage);
  };
  if (!tree) return self.addEventListener('securitypolicyviolation', onViolation);
  tree.listenOnWindow('securitypolicyviolation', onViolation);
  keepNoncesReadable();
}

/**
 * Any policy in a header makes the browser empty `nonce` attributes. A page whose own policy is in a meta element may
 * still read them.
 */
function keepNoncesReadable(): void {
  for (const { prototype } of [HTMLScriptElement, HTMLStyleElement, HTMLLinkElement, HTMLMetaElement]) {
    patchMethod<HTMLElement, 'getAttribute'>(prototype, 'getAttribute', (element, original, name) => {
      const value = original(name);
      return name === 'nonce' && value === '' ? element.nonce : value;
    });
  }
}

function urlOf(element: Loader): string {
  const url = 'src' in element ? element.src : element.href;
  return typeof url === 'string' ? withoutFragment(url) : '';
}
