import type { Clock } from '../clock/clock.js';
import { nativeAccessor, patchAccessor, patchMethod } from '../patch.js';

/** Answers dialogs and refuses pop-ups, which would stop the page or take its place in front. */
export function answerDialogs(clock: Clock): void {
  patchMethod(window, 'alert', () => undefined);
  patchMethod(window, 'print', () => undefined);
  patchMethod(window, 'confirm', () => true);
  patchMethod(window, 'prompt', (_window, _original, _message, answer) => answer ?? '');
  patchMethod(window, 'open', (_window, original, url, target, features) => {
    const isExisting =
      /^_(self|parent|top)$/.test(target ?? '') || document.getElementsByName(target ?? '').length > 0;
    if (isExisting) return original(url, target, features);
    clock.warn('The page tried to open a pop-up window, which was blocked.');
    return null;
  });
}

/** The proxy unpins swapped files in markup. This does it for scripts, which may set the pin before the URL. */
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

/** Follows a `Refresh` header or meta element in page time. */
export function followRefresh(clock: Clock, refresh: string): void {
  const [, seconds, target = ''] =
    /^\s*(\d+)[\d.]*\s*(?:[;,\s]\s*(?:url\s*=\s*)?(.*))?$/is.exec(refresh) ?? [];
  if (seconds === undefined) return;
  const url = target.trim().replace(/^(['"])(.*?)(\1.*)?$/s, '$2');
  const go = (): void => (url ? location.replace(url) : location.reload());
  if (!/^\s*javascript:/i.test(url))
    window.addEventListener('load', () => clock.schedule(Number(seconds) * 1000, go));
}
