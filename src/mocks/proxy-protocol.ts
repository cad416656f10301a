/** What the mocks and the proxy say to each other over HTTP. */

/** The URL and the headers of a service worker's response, which it sends to the proxy with the body. */
export interface AnswerHead {
  url: string;
  headers?: Record<string, string>;
}

/** A dummy host that identifies the proxy's report-only security policy. */
export type PolicyMark = 'loads.pagereel.invalid';

/** A dummy host at which the mocks call the proxy. A site's own host may have no connection left for that. */
export type CallHost = 'calls.pagereel.invalid';

/**
 * What the mocks ask there about time.
 * `late`: for each URL or `LateKey`, with the start of each request for it, whether they all wait for page time.
 * `release`: send the answers that are due.
 * `stream`: the page reads the body with this mark in pieces. The reply is the id of its arrivals.
 * `synchronous`: the next request for this URL stops the page, and must not wait for page time.
 */
export type TimingRoute = 'late' | 'release' | 'stream' | 'synchronous';

/** The recording's clipboard, by media type. The route `clipboard` takes one to keep, or null, and replies with what it holds. */
export type Copied = Record<string, string>;

/** Stands for a URL in a wait that does not know one: any that a script asks for, or any that the browser does. */
export type LateKey = 'any call' | 'any file';

/** Marks a body that came over time. The value is a number, and then " always" if even reading it whole takes that time. */
export type StreamHeader = 'x-pagereel-stream';

/** An animated image, as the proxy describes it. */
export interface ImageInfo {
  id: number;
  /** How long each frame is shown. */
  delays: number[];
  /** How many times the animation plays; 0 is for ever. */
  plays: number;
  /** An SVG has markup instead of frames. */
  markup?: string;
}
