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

/** Removes the proxy's script elements from the markup. `--inject` scripts run first, but only in the main document. */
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
