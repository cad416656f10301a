import type { BrowserName } from '../options/browsers.js';
import type { Quirks } from '../system/quirks.js';

/** Code outside `src/driver` asks for a quirk, and never for the browser's name. */
export const QUIRKS: Record<BrowserName, Quirks> = {
  chrome: {
    mostConnections: 6,
    missesLateKeyframes: true,
    needsSmilSeekBack: true,
  },
  firefox: {
    reportsStyleLoadsLate: true,
    hangsOnFailedFrame: true,
    hidesHeadUntilData: true,
    partitionsAllCookies: true,
    ignoresViewportTag: true,
    centresDragEvents: true,
    opensDatePickerOnAnyClick: true,
    retargetsInRealTime: true,
    skipsSmilEventsOnSeek: true,
  },
  webkit: {
    reportsNoRequests: true,
    ignoresLocale: true,
    mostConnections: 6,
    runsNoPreloadScript: true,
    cannotFollowPopUps: true,
    needsSmilSeekBack: true,
    showsScrollBars: true,
    capturesStalePaint: true,
    cannotPlayVideoCopies: true,
    drawsThinText: true,
  },
};

/** For the user's own browser, which no driver has started. Chrome names WebKit too, so the order matters. */
export function quirksOfUserAgent(userAgent = ''): Quirks {
  return QUIRKS[browserOfUserAgent(userAgent)];
}

export function browserOfUserAgent(userAgent = ''): BrowserName {
  if (userAgent.includes('Firefox/')) return 'firefox';
  return userAgent.includes('AppleWebKit/') && !userAgent.includes('Chrome/') ? 'webkit' : 'chrome';
}
