/** The ways in which browsers differ that code outside `src/driver` must allow for. `driver/quirks.ts` has the table. */
export interface Quirks {
  // Requests
  /** The browser reports no requests to its driver, so the proxy must report them. */
  reportsNoRequests?: boolean;
  /** The driver hears too late of the images and imports of style sheets, so the mocks must wait for them. */
  reportsStyleLoadsLate?: boolean;
  /** A page never finishes loading if one of its frames fails to. The proxy then responds with a blank document. */
  hangsOnFailedFrame?: boolean;
  /** The browser asks only for languages that the system has installed, so the proxy sets `Accept-Language`. */
  ignoresLocale?: boolean;
  /** A page gets a response's head only with the first byte of its body, which a stream may not send for long. */
  hidesHeadUntilData?: boolean;
  /** The browser opens at most this many connections to one HTTP/1 site, and queues other requests. */
  mostConnections?: number;
  /** A frame from another site gets only cookies that were set under the top-level site, whatever their flags. */
  partitionsAllCookies?: boolean;

  // Documents and input
  /** The driver cannot add a script to new documents, so only those that come through the proxy get the mocks. */
  runsNoPreloadScript?: boolean;
  /** The driver cannot record a new tab or window, so the mocks block them all. */
  cannotFollowPopUps?: boolean;
  /** An emulated phone lays a page out at the screen's width, whatever its `<meta name="viewport">` says. */
  ignoresViewportTag?: boolean;
  /** A click anywhere in a date field opens its picker, and not only a click on its icon. */
  opensDatePickerOnAnyClick?: boolean;
  /** The driver's drag events are at the centre of their target, and not at the pointer. */
  centresDragEvents?: boolean;

  // Animations
  /** A CSS transition that interrupts another starts from the value which the other has reached in real time. */
  retargetsInRealTime?: boolean;
  /** An element that was styled before its document had any style sheet never finds its `@keyframes`. */
  missesLateKeyframes?: boolean;
  /** A SMIL animation whose begin is set in the past starts only after a seek backwards. */
  needsSmilSeekBack?: boolean;
  /** A seek sends no events for a SMIL animation that has restarted, or has both begun and ended, since the last seek. */
  skipsSmilEventsOnSeek?: boolean;

  // Pictures
  /** No setting hides scroll bars, so the mocks hide them with a style. */
  showsScrollBars?: boolean;
  /** A screenshot shows the last real frame, which may date from the middle of a tick. */
  capturesStalePaint?: boolean;
  /** The browser cannot decode the lossless copy of a video that makes seeking quick. */
  cannotPlayVideoCopies?: boolean;
  /** Text is drawn thinner than in the other browsers, which a comparison must forgive. */
  drawsThinText?: boolean;
}
