import { install, isMainDocument } from '../install/document.js';
import { INSTALLED, installedIn } from '../install/installed.js';
import type { FrameHook, MockConfig } from '../protocol.js';

// The proxy wraps this bundle in a function with these parameters.
declare const pagereelConfig: MockConfig;
declare const pagereelOnFrame: FrameHook | undefined;
declare const pagereelIsPreload: boolean;

const INJECTED_TYPES = ['text/html', 'application/xhtml+xml', 'image/svg+xml'];
const proxyWillInject = /^https?:/.test(document.URL) && INJECTED_TYPES.includes(document.contentType);

if (!(pagereelIsPreload && proxyWillInject)) {
  if (!pagereelIsPreload) removeOwnScripts();
  const installed = installedIn(window) ?? install(pagereelConfig);
  Object.defineProperty(window, INSTALLED, { value: installed });
  installed.enter(pagereelConfig, pagereelOnFrame);
}

/** Leaves the markup as the site sent it. Outside the main document, the user's scripts go before they can run. */
function removeOwnScripts(): void {
  document.currentScript?.remove();
  const own = `script[src*="${pagereelConfig.routes}"]`;
  const observer = new MutationObserver(() => {
    for (const script of document.querySelectorAll(own)) {
      if (isMainDocument(pagereelConfig)) script.addEventListener('load', () => script.remove());
      else script.remove();
    }
  });
  observer.observe(document, { childList: true, subtree: true });
  document.addEventListener('DOMContentLoaded', () => observer.disconnect());
}
