/** The messages between the recorder and the mocks. Times are page time in milliseconds, unless stated. */

import type { Box, Point } from '../system/boxes.js';
import type { Quirks } from '../system/quirks.js';
import type { TimeLimits } from '../system/time-limits.js';
import type { Warning } from '../system/warnings.js';

export type { Box, Point };

export interface MockConfig {
  /** `Date.now()` at page time 0. */
  epoch: number;
  /** The page time at which this document or worker was requested. */
  startedAt: number;
  seed: number;
  seedsCrypto: boolean;
  /** Unless `seed` does, this secret decides what `crypto` gives, so that every pass of a run sends the same ids. */
  cryptoKey?: string;
  hasLatency: boolean;
  showsScrollBars: boolean;
  timeLimits: TimeLimits;
  quirks: Quirks;
  /** The path of the proxy's own routes, which is the same on every origin. */
  routes: string;
  /** Some responses are replaced, so integrity checks that scripts add must not apply. */
  hasSwaps: boolean;
  /** The proxy wants to know which videos play. */
  copiesVideos: boolean;
  /** Report the sound that the page plays, for `--page-audio`. */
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
  redact?: RedactRule[];
  /** The value of the document's `Refresh` header or meta element, which the proxy removed. */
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
  /** There is a `--swap` or a `--block`, which the service worker must not bypass. */
  hasUrlRules: boolean;
}

/** What a server has sent for this tick: a piece or the end of a stream or a socket, or answers that were late. */
export type Arrival =
  { kind: 'piece'; id: number; bytes: number } | { kind: 'end'; id: number } | { kind: 'answers' };

export type FrameHook = (time: number, frame: number) => unknown;

export interface TickRequest {
  time: number;
  /** Run only the timers, so that input can be sent before the refresh. */
  timersOnly?: boolean;
  arrivals?: Arrival[];
  /** A picture is taken after this tick. */
  shown: boolean;
  /** The arguments for `--on-frame`. Set on the last tick of a frame. */
  frame?: { index: number; seconds: number };
  hide: string[];
  /** The selector whose visibility the report gives. */
  watch?: string;
  /** The animated images that the proxy has seen. */
  animatedImages?: string[];
  /** The capture route repaints the page, and so leaves out effects that only the compositor draws. */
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
 * What the mocks tell the recorder, with the report of a tick.
 * `missingGlyph`: no font can draw this character, which is in view.
 * `unseenDrawing`: the picture may change without the browser reporting it, as a video's does.
 * `hiddenRoots`: a document needs shadow roots that only the driver can reach.
 * `drewFromCrypto`: the page has used random values that differ from run to run.
 * `missingEffect`: the page uses this effect, which a capture route that repaints does not draw.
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
  | { drewFromCrypto: true }
  | { hiddenRoots: true };

export interface TickReport {
  notes: Note[];
  /** The document has started to unload. */
  leaving: boolean;
  watchedIsVisible: boolean;
  /** Below 1 on a phone that shrinks a wide page to fit. */
  pageScale: number;
}

export type Located =
  | { state: 'invalid' | 'missing' | 'hidden' }
  | { state: 'visible'; box: Box; point: Point; obstacle: string | undefined };

/** A target that was written as one string. With both a selector and a text, the selector is tried first. */
export interface Phrase {
  selector?: string;
  text?: string;
  /** The text may be only some of the words that an element shows. */
  mayBePart: boolean;
  /** The element has been found already, by a document around its own. */
  isPinned?: true;
  takesText?: boolean;
  takesAll?: boolean;
}

/** A target that was written as fields, all of which an element must match. */
export interface Query {
  /** An ARIA role, such as `button` or `row`. */
  role?: string;
  /** The accessible name. It needs a role. */
  name?: string;
  label?: string;
  placeholder?: string;
  /** The value of `data-testid`, or of a similar attribute. */
  testId?: string;
  css?: string;
  /** Visible text. Beside other fields, text that the element holds. */
  text?: string;
  /** Texts must match whole, and in the same case. */
  exact?: boolean;
  within?: Target;
  /** Which of the visible matches, from 0. The last is -1. */
  nth?: number;
  /** The step types, so it prefers a field, and a label stands for its field. */
  takesText?: boolean;
  /** Matches count even where a visitor could not get at them, as behind a dialog. */
  takesAll?: boolean;
}

export type Target = Phrase | Query;

/** One entry of `redact`. It covers the elements of its target, and the text that its pattern matches. */
export interface RedactRule {
  target?: Target;
  pattern?: { source: string; flags: string };
  style: 'bar' | 'blur';
}

/** A match in text that is being typed. `rule`, here and below, is an index into the rules. */
export interface TypedSecret {
  text: string;
  rule: number;
}

export interface CoverRequest {
  typing: TypedSecret[];
  /** The page looks as it did when it was last asked. */
  isSamePicture: boolean;
  /** For a frame, the rules' targets as it must look for them. */
  targets?: Array<Target | null>;
}

export interface Cover extends Box {
  rule: number;
}

/** What the rules of `redact` find in a document and its frames. */
export interface Covering {
  covers: Cover[];
  matched: number[];
  /** The texts that are covered. */
  texts: string[];
  /** Why something may show in spite of the covers, or why far more is covered. */
  doubts: string[];
  isFocusCovered: boolean;
  /** The first rule whose selector the browser does not take, or -1. */
  invalid: number;
}

/** What an `expect` step asks of an element. */
export interface Expectation {
  text?: string;
  exact?: boolean;
  value?: string;
  checked?: boolean;
}

/** A text in the page that a target might have meant, with its element's role if it is an accessible name. */
export interface NearMiss {
  text: string;
  role?: string;
}

/** `group` is the dialog or the form that a visible target is in. */
export type Found =
  | { state: 'missing' | 'invalid' }
  | { state: 'hidden'; isFileInput: boolean }
  | (Located & { state: 'visible'; inView: boolean; hasText: boolean; doubt?: Doubt; group?: Box });

/** A target fits `count` elements equally well, and the one at `nth` was taken. */
export interface Doubt {
  count: number;
  nth: number;
}

/** A keyword of the CSS `cursor` property, or `over-text` where `auto` gives an I-beam outside a field. */
export type CursorName = string;

/** The element that has the keyboard focus. */
export interface Focus {
  /** The element takes a password or a similar secret, or is in a frame that cannot be queried. */
  isSecret: boolean;
  isReadOnly: boolean;
  /** The field has text that is not selected, and so would stay if a key were typed. */
  keepsText: boolean;
  found: Found;
  /** The caret's approximate position, as fractions of the element's width and height. */
  caret: Point;
}

export interface OfferedFile {
  name: string;
  type: string;
  base64: string;
}

/** A position in the page, or in the pane or the frame that `within` names. */
export interface ScrollPosition {
  top: number | 'bottom';
  left?: number;
  within?: Target;
}

export type ScrollGoal = { target: Target } | ScrollPosition;

/** The part of the page that is in the viewport, in CSS pixels. */
export interface Slice {
  top: number;
  height: number;
  pageHeight: number;
  /** The name of content in it that a script has yet to fade in. */
  unrevealed?: string;
}

export interface SceneApi {
  find(target: Target): Promise<Found>;
  /** Scrolls a target into view at once, unless it is there. */
  reveal(target: Target): Promise<void>;
  /** Counts the visible matches, and says how the one that a step would take differs from what is expected. */
  inspect(target: Target, expectation: Expectation): Promise<{ count: number; difference?: string }>;
  nearMisses(target: Target): Promise<NearMiss[]>;
  cursorAt(point: Point): Promise<CursorName>;
  focus(): Promise<Focus>;
  /** Returns the distance to scroll, or undefined if nothing in the page scrolls. */
  planScroll(goal: ScrollGoal): Promise<number | undefined>;
  /** Scrolls to this fraction of the planned distance. */
  scrollShare(share: number): Promise<void>;
  /** True if the scrolled content has changed its size since the plan was last measured. */
  hasGrown(): Promise<boolean>;
  /** Abandons the planned scroll. */
  endScroll(): Promise<void>;
  /** Rises with every change to the document. */
  changeCount(): number;
  /** Adds to the total of pixels by which the wheel has moved this document, and returns that total. */
  wheelTurned(more: number): number;
  /** Returns the key that picks the option, if a key can. `completeInput` must follow. */
  prepareSelect(
    target: Target,
    option: string | string[],
  ): Promise<{ key?: string; problem?: string } | undefined>;
  /** How a field gets its value. */
  fieldTakes(target: Target): Promise<'keys' | 'option' | 'value' | undefined>;
  /** Sets a field that takes no keys. Returns the reason if that fails. */
  setValue(target: Target, value: string): Promise<string | undefined>;
  /** Supplies the files for the next file chooser that the target's document opens. */
  offerFiles(target: Target, files: OfferedFile[]): Promise<unknown>;
  /** Gives the offered files to the target itself. Returns the reason if that fails. */
  deliverFiles(target: Target): Promise<string | undefined>;
  /** Says where the pointer is about to be during a drag. */
  dragTo(point: Point): Promise<void>;
  /** Completes a choice in a `<select>` or a drag, if the browser has left it unfinished. */
  completeInput(): Promise<void>;
  /** Scrolls the page for `--full-page`. Null restores the original position. Bars are hidden except at the top. */
  showSlice(top: number | null, hidesBars?: boolean): Slice;
  /** Undefined if nothing is redacted. */
  covering(request: CoverRequest): Promise<Covering | undefined>;
  /** The state of an `eval` step. `result` is the script's return value, if that is a string. */
  scriptState(): { isRunning: boolean; error?: string; result?: string };
}

/** An element in or near the viewport. */
export interface SeenElement {
  /** A hash of the element's place in the document, which is the same in every browser. */
  path: string;
  /** The index of the nearest listed ancestor. */
  parent: number | undefined;
  box: Box;
  /** The element's own text, or a field's state. */
  words: { text: string; box: Box } | undefined;
  /** The element or an ancestor is rotated or scaled. */
  isTransformed: boolean;
  isControl: boolean;
  name: string;
  /** The tag with its id or first class, as in `li.item`. */
  label: string;
  /** The element is neither absolutely positioned nor fixed. */
  isInFlow: boolean;
  /** It is a form control that each browser draws in its own way. */
  isNative: boolean;
  /** The parts that each browser draws in its own way, such as a focus ring. */
  nativeParts: Array<{ name: string; box: Box }>;
  /** It is a field whose width is left to the browser. */
  hasOwnWidth: boolean;
  /** As in `0,120`. Only an element that clips its content has this. */
  scrolledTo: string | undefined;
  /** How its running animations or transitions are timed. */
  motion: { property: 'animation' | 'transition'; timing: string } | undefined;
  styles: string[];
}

export interface ElementName {
  selector: string;
  /** As in `button "Save"`. */
  role?: string;
}

export interface SeenPage {
  styleNames: string[];
  elements: SeenElement[];
  /** For each `font-family` value: the family that is used, and the width of a sample in it. */
  fonts: Record<string, { used: string; width: number }>;
}

/** What the recorder can ask of the top document. */
export interface PageApi extends SceneApi {
  address(): string;
  /** Waits for the load and for whatever else takes no page time. */
  settle(arrivals?: Arrival[]): Promise<TickReport>;
  /** Moves to a time and refreshes the page. A second call with the same time only waits for pending work. */
  tick(request: TickRequest): Promise<TickReport>;
  locate(selector: string, reveal: boolean): Located;
  /** Where the visible matches of the selectors are, in CSS pixels. */
  boxesOf(selectors: string[]): Box[];
  /** The element that best fits a box. */
  elementIn(box: Box): ElementName | undefined;
  describe(measuresFonts: boolean): SeenPage;
  /** The address, the visible texts and the fields' values, one to a line. */
  outline(): string[];
  /** Names an element of the latest description. */
  nameAt(index: number): ElementName | undefined;
  /** The `hide` selectors that have matched nothing. */
  unmatchedHides(): string[];
  /** The length of the main document's animations or of their common loop, if it can be known. */
  ownLength(): OwnLength;
}

/** `start` is where the first seamless repetition of a loop begins. */
export type OwnLength =
  { kind: 'still' | 'scripted' | 'long' } | { kind: 'known'; ms: number; loops: boolean; start: number };
