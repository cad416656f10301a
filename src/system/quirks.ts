/** The ways in which browsers differ that code outside `src/driver` must allow for. `driver/quirks.ts` has the table. */
export interface Quirks {
  /** The browser reports no requests to its driver, so the proxy must report them. */
  reportsNoRequests?: boolean;
  /** A page never finishes loading if one of its frames fails to. The proxy then answers with a blank document. */
  hangsOnFailedFrame?: boolean;
  /** The browser asks only for languages that the system has installed, so the proxy sets `Accept-Language`. */
  ignoresLocale?: boolean;
  /** The browser cannot decode the lossless copy of a video that makes seeking quick. */
  cannotPlayVideoCopies?: boolean;
  /** Text is drawn thinner than in the other browsers, which a comparison must forgive. */
  drawsThinText?: boolean;
}
