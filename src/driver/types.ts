import type { Colour } from '../options/picture.js';
import type { Point, Size } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import type { Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import type { RequestWatch } from './request-watch.js';
import type { RouteName } from './routes.js';

export interface Visitor {
  /** The page's viewport meta element takes effect, as on a phone. */
  isPhone?: boolean;
  touch?: boolean;
  userAgent?: string;
  locale?: string;
  reducedMotion?: boolean;
}

export interface BrowserOptions {
  /** In CSS pixels. */
  viewport: Size;
  scale: number;
  /** What shows where the page paints nothing. Undefined keeps the browser's default. */
  background: Colour | undefined;
  colorScheme: 'light' | 'dark';
  timezone: string | undefined;
  headed: boolean;
  showsScrollBars?: boolean;
  visitor: Visitor;
  /** What the user adds to the browser's command line. */
  extraArgs: string[];
  noSandbox: boolean;
  /** Pictures may be JPEG, where that is faster. */
  mayBeLossy?: boolean;
  /** About how many pictures will be taken. A route that is slow to start is used only for many. */
  expectedFrames?: number;
  proxy: { host: string; port: number; username: string; password: string };
  /** Runs at the start of every document. */
  preload: string;
  /** A full Chrome is used in place of the headless shell, and must give the shell's pixels. */
  standsInForShell?: boolean;
  /** Keeps to Chrome's headless shell, if there is one, however much there is to record. */
  prefersShell?: boolean;
  /** Generic font families mean the same as in the other browsers. */
  hasCommonFonts?: boolean;
  /** Version 1 of baselines has the pixels of a Firefox that has just started, with its texture cache not emptied. */
  matchesOldBaselines?: boolean;
  /** A baseline without `redrawsTiles` has the pixels of a Firefox that keeps tiles which have barely changed. */
  keepsTiles?: boolean;
  /** Forces this capture route. */
  route?: RouteName;
}

/** One way to get the picture out of a browser. */
export interface CaptureRoute {
  readonly name: RouteName;
  /** The route repaints the page for each picture, which leaves out what only the compositor draws. */
  readonly repaints?: boolean;
  /**
   * The viewport as it is now. If nothing changed, this may be the last image again, as the same object.
   * `force` takes a picture even if the browser reports no change.
   */
  capture(force?: boolean): Promise<Image>;
}

/** `key` is a character, or a name from UI Events such as `Enter`. */
export type InputAction =
  | { type: 'move'; to: Point }
  | { type: 'down' | 'up'; at: Point; clicks: number; button?: 'left' | 'middle' | 'right' }
  | { type: 'wheel'; at: Point; deltaY: number }
  | { type: 'touchStart' | 'touchMove' | 'touchEnd'; at: Point }
  | { type: 'doubleClick' | 'tripleClick'; at: Point }
  | { type: 'keyDown' | 'keyUp'; key: string };

export interface Cookie {
  name: string;
  value: string;
  /** With a leading dot if the cookie covers subdomains. */
  domain: string;
  path: string;
  httpOnly: boolean;
  secure: boolean;
  sameSite?: 'Strict' | 'Lax' | 'None';
  /** The cookie is only for pages under this top-level site. */
  partition?: { topLevelSite: string; hasCrossSiteAncestor: boolean };
}

/** One tab of a running browser. */
export interface Tab extends CaptureRoute {
  /** For a browser that tells its version only once it runs. */
  readonly browserVersion?: string;
  /** The requests of this tab and of the tabs that it opens. */
  readonly requests: RequestWatch;
  /** The tabs that pages have opened, until the caller takes them. A tab that closes during its set-up gives undefined. */
  readonly opened: Array<Promise<Tab | undefined>>;
  /** The tab has been closed. Calls then fail with a `DocumentGoneError`. */
  readonly isClosed: boolean;
  /** Brings the tab to the front, to be captured. */
  activate(): Promise<void>;
  close(): Promise<void>;
  /** Resolves once the new document has taken the old one's place, or has failed to. */
  navigate(url: string): Promise<void>;
  /** Runs an expression in the top document and awaits its result, which must be text. With `onlyLooks`, it must change nothing that is drawn. */
  evaluate(expression: string, onlyLooks?: boolean): Promise<string>;
  /**
   * In each document, calls `receiver.take()` with the shadow roots of `receiver.hosts()`, including those that
   * scripts cannot reach.
   */
  handOverRoots(receiver: string): Promise<void>;
  /** Rejects if the browser does not keep it. */
  setCookie(cookie: Cookie): Promise<unknown>;
  deleteCookie(cookie: Pick<Cookie, 'name' | 'domain' | 'path'>): Promise<unknown>;
  /** Sends real, trusted input. */
  input(actions: InputAction[]): Promise<void>;
}

/** One way to start a browser for one recording's options. */
export interface Launcher {
  /**
   * What the browser is started with and cannot change. Browsers with equal keys can replace each other, and one
   * without a key serves only one recording.
   */
  key?: object;
  /** The browser stops when `job` ends, and fails `job` if it dies. */
  start(job: Job): Promise<Browser>;
  /** True if this error, from starting the browser or opening its tab, is a reason to try the next launcher. */
  fallsBackOn?(error: unknown): boolean;
}

export interface Browser {
  /** `job` ends the tab's calls and listeners. */
  openContext(options: BrowserOptions, job: Job): Promise<Context>;
}

/** One recording's tabs, cookies, storage, cache and workers. */
export interface Context {
  tab: Tab;
  /** Resolves when the browser is ready for another context. Undefined if the browser can serve only this one. */
  close?: () => Promise<unknown>;
}

/** The browser or its driver died or did not start, so another one might succeed. */
export class BrowserLostError extends RecordingError {}

/** The document was replaced or closed before it answered a call. */
export class DocumentGoneError extends Error {}

/** An expression threw. */
export class ScriptError extends Error {}
