import type { Clock } from '../clock/clock.js';
import { patchMethod } from '../patch.js';

/** A pop-up would put the recorded page in the background. */
export function blockPopUps(clock: Clock): void {
  patchMethod(window, 'open', (_window, original, url, target, features) => {
    const isExisting =
      /^_(self|parent|top)$/.test(target ?? '') || document.getElementsByName(target ?? '').length > 0;
    if (isExisting) return original(url, target, features);
    clock.warn('The page tried to open a pop-up window, which was blocked.');
    return null;
  });
}
