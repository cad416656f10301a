import { nativeAccessor, patchAccessor, patchMethod } from '../patch.js';

/**
 * Drops every `integrity` that a script sets, since a script may set it before the URL that `--swap` replaces. The proxy
 * handles those in markup.
 */
export function dropScriptedIntegrity(): void {
  for (const { prototype } of [HTMLScriptElement, HTMLLinkElement]) {
    const integrity = nativeAccessor(prototype, 'integrity');
    patchAccessor(prototype, 'integrity', { set: (element) => integrity.set(element, '') });
  }
  patchMethod(Element.prototype, 'setAttribute', (_element, original, name, value) =>
    original(name, String(name).toLowerCase() === 'integrity' ? '' : value),
  );
  patchMethod(window, 'fetch', (_window, original, input, init) =>
    original(input, init?.integrity || (input as Request).integrity ? { ...init, integrity: '' } : init),
  );
}
