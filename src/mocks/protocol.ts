/** What the recorder and the mocks say to each other. All times are page time in milliseconds. */

import type { Quirks } from '../system/quirks.js';
import type { TimeLimits } from '../system/time-limits.js';
import type { Warning } from '../system/warnings.js';

export interface MockConfig {
  /** `Date.now()` at page time 0. */
  epoch: number;
  /** The page time at which this document or worker was asked for. */
  startedAt: number;
  seed: number;
  seedsCrypto: boolean;
  timeLimits: TimeLimits;
  quirks: Quirks;
  /** The path, on every origin, under which the proxy answers for itself. */
  routes: string;
  /** Some responses are replaced, so integrity checks that scripts add must not apply. */
  hasSwaps: boolean;
  /** The proxy wants to know which videos play. */
  copiesVideos: boolean;
  /** What media elements play is to be reported. */
  wantsSound: boolean;
  locale?: string;
  /** The page is laid out as on a phone, where the browser can do that. */
  isPhone: boolean;
  /** Style sheets for the main document. */
  styles: string[];
  /** The top document only wraps an SVG, which is the main document. */
  wrapsSvg: boolean;
  /** The top document is in a frame of the preview's page. */
  isPreviewed: boolean;
  /** The document's `Refresh` header or meta element, which the proxy took out. */
  refresh?: string;
}

export interface WorkerConfig extends MockConfig {
  /** The script that the page asked for. */
  url: string;
  isModule: boolean;
  /** The page is cross-origin isolated, and so its workers must be. */
  isIsolated: boolean;
}

export interface ServiceWorkerConfig extends MockConfig {
  /** There is a `--swap` or a `--block`, which the worker must not get round. */
  hasUrlRules: boolean;
}

/** What a service worker tells the proxy of an answer, beside its body. */
export interface AnswerHead {
  url: string;
  headers?: Record<string, string>;
}

/** A host that is named only in the policy by which loads are noticed. */
export type PolicyMark = 'loads.pagereel.invalid';

/** An animated image, as the proxy describes it. */
export interface ImageInfo {
  id: number;
  /** How long each frame is shown. */
  delays: number[];
  /** How often it plays; 0 is for ever. */
  plays: number;
  /** An SVG has this instead of frames. */
  markup?: string;
}

export type FrameHook = (time: number, frame: number) => unknown;

export interface TickRequest {
  time: number;
  /** Stops short of the refresh, so that input can come first. */
  timersOnly?: boolean;
  /** A picture is taken after this tick. */
  shown: boolean;
  /** Set on the last tick of a frame: what `--on-frame` is told. */
  frame?: { index: number; seconds: number };
  hide: string[];
  /** The selector whose visibility the report gives. */
  watch?: string;
  /** The animated images that the proxy has seen. */
  animatedImages?: string[];
  /** Pictures are taken by a route that has the page paint itself anew. */
  repaints?: boolean;
}

/** A stretch of a media element's playing at one rate and volume. */
export interface Sound {
  url: string;
  at: number;
  until: number;
  /** Seconds into the media. */
  from: number;
  rate: number;
  volume: number;
  preservesPitch: boolean;
}

/** A cookie that a page or a site has set. */
export interface CookieWrite {
  /** As in a `Set-Cookie` header. */
  line: string;
  url: string;
  endsAt: number;
}

/** How long the browser is told to keep a cookie that ends sooner in page time: 30 days. */
export type KeptSeconds = 2_592_000;

/** A kind of input that has reached a field, a scroller or a listener of the page. */
export type Effect = 'key' | 'wheel' | 'touch' | 'files';

/**
 * `missingGlyph` is a character in view that no font can draw.
 * `unseenDrawing` says that the picture may change without the browser counting it as a change, as a video's does.
 * `hiddenRoots` says that a document needs shadow roots that only the driver can reach.
 * `missingEffect` names something in use that a route which repaints the page does not draw.
 */
export type Note =
  | { missingEffect: string }
  | { missingGlyph: string }
  | { effect: Effect }
  | { opensTab: { hasUrl: boolean } }
  | { cookie: CookieWrite }
  | { warning: Warning }
  | { sound: Sound }
  | { unseenDrawing: true }
  | { hiddenRoots: true };

export interface TickReport {
  notes: Note[];
  /** The document has asked to be replaced. */
  leaving: boolean;
  watchedIsVisible: boolean;
  /** Below 1 on a phone that shrinks a wide page to fit. */
  pageScale: number;
}

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

export type Located =
  | { state: 'invalid' | 'missing' | 'hidden' }
  | { state: 'visible'; box: Box; point: Point; obstacle: string | undefined };

/** What a step points at. With both, the selector is tried first. */
export interface TargetQuery {
  selector?: string;
  text?: string;
  /** The text may be only a part of what an element shows. */
  mayBePart: boolean;
}

export type { TargetQuery as Target };

export type Found =
  | { state: 'missing' | 'invalid' }
  | { state: 'hidden'; isFileInput: boolean }
  | (Located & { state: 'visible'; inView: boolean; hasText: boolean });

/** A keyword of the CSS `cursor` property, or `over-text` where `auto` gives a beam outside a field. */
export type CursorName = string;

/** Where keys go. */
export interface Focus {
  /** It takes a password or the like, or it is in a frame that cannot be asked. */
  isSecret: boolean;
  found: Found;
  /** About where the caret is, as shares of the box's sides. */
  caret: Point;
}

export interface OfferedFile {
  name: string;
  type: string;
  base64: string;
}

export type ScrollGoal = { target: TargetQuery } | { top: number | 'bottom' };

export interface SceneApi {
  find(target: TargetQuery): Promise<Found>;
  cursorAt(point: Point): Promise<CursorName>;
  focus(): Promise<Focus>;
  /** Returns the distance to go, unless nothing in the page scrolls. */
  planScroll(goal: ScrollGoal): Promise<number | undefined>;
  /** Goes to that share of the planned way. */
  scrollShare(share: number): Promise<void>;
  /** What was scrolled has changed its size since the way was last measured. */
  hasGrown(): Promise<boolean>;
  /** Drops a plan that is not followed. */
  endScroll(): Promise<void>;
  /** Rises with every change to the document. */
  changeCount(): number;
  /** Adds to the pixels by which the wheel has moved this document, and returns their sum. */
  wheelTurned(more: number): number;
  /** Returns the key that makes the choice, if one can. `completeInput` must follow. */
  prepareSelect(target: TargetQuery, option: string): Promise<{ key?: string; problem?: string } | undefined>;
  /** For the next file chooser that the target's document opens. */
  offerFiles(target: TargetQuery, files: OfferedFile[]): Promise<unknown>;
  /** Gives the offered files to the target itself. Returns why that cannot be done, if so. */
  deliverFiles(target: TargetQuery): Promise<string | undefined>;
  /** Ends a choice or a drag that the browser has left unfinished. */
  completeInput(): Promise<void>;
  /** Scrolls the page for `--full-page`. Null puts it back. */
  showSlice(top: number | null): { top: number; height: number; pageHeight: number };
  /** `result` is what it returned, if that is text. */
  scriptState(): { isRunning: boolean; error?: string; result?: string };
}

/** An element in or near the viewport. */
export interface SeenElement {
  /** The same in two browsers that hold the same document. */
  path: string;
  /** The place in the list of its nearest listed ancestor. */
  parent: number | undefined;
  box: Box;
  /** Its own text, or a field's state. */
  words: { text: string; box: Box } | undefined;
  /** It is turned or scaled, or is in something that is. */
  isTransformed: boolean;
  isControl: boolean;
  name: string;
  /** It is placed by what comes before it. */
  isInFlow: boolean;
  /** What each browser draws in its own way. */
  nativePart: Box | undefined;
  styles: string[];
}

export interface SeenPage {
  styleNames: string[];
  elements: SeenElement[];
  /** By list of families: the one that is used, and how wide it draws a sample. */
  fonts: Record<string, { used: string; width: number }>;
}

/** What the recorder can ask of the top document. */
export interface PageApi extends SceneApi {
  address(): string;
  /** Waits for the load and for whatever else takes no page time. */
  settle(): Promise<TickReport>;
  /** Moves to a time and refreshes the page. Asking again for the same time only settles. */
  tick(request: TickRequest): Promise<TickReport>;
  locate(selector: string, reveal: boolean): Located;
  /** Where the visible matches of the selectors are, in CSS pixels. */
  boxesOf(selectors: string[]): Box[];
  /** A short selector for the element that best fits a box. */
  elementIn(box: Box): string | undefined;
  describe(): SeenPage;
  /** A short selector for an element of the latest description. */
  selectorAt(index: number): string | undefined;
  /** The `hide` selectors that have matched nothing. */
  unmatchedHides(): string[];
  /** The length of the main document's animations or of their common loop, if it can be known. */
  ownLength(): OwnLength;
}

/** `start` is where a loop's first seamless round begins. */
export type OwnLength =
  { kind: 'still' | 'scripted' | 'long' } | { kind: 'known'; ms: number; loops: boolean; start: number };
