import type { BrowserName } from '../options/browsers.js';
import type { Quirks } from '../system/quirks.js';

/** Code outside `src/driver` asks for a quirk, and never for the browser's name. */
export const QUIRKS: Record<BrowserName, Quirks> = {
  chrome: {},
  firefox: {
    hangsOnFailedFrame: true,
  },
  webkit: {
    reportsNoRequests: true,
    ignoresLocale: true,
    cannotPlayVideoCopies: true,
    drawsThinText: true,
  },
};
