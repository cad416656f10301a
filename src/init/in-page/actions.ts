/** What the watcher in the page sends to the panel, and the panel to pagereel. */
import type { Point, Query } from '../../mocks/protocol.js';

export type Name = { text: string } | { css: string } | { query: Query };
export type Where = Name | Point;

export type Deed =
  /** `field` names the text field that was clicked, also where `on` is a point inside it. */
  | { kind: 'click'; on: Where; field?: Name; button: number; modifiers: string[] }
  /** The last clicks belong together. `point` is set if it decides what they select. */
  | { kind: 'doubleClick' | 'tripleClick'; point?: Point; selectsAll?: boolean }
  | { kind: 'hover'; on: Where }
  | { kind: 'drag'; from: Where; to: Where }
  | ({ kind: 'text'; text: string } & Typing)
  /** `value` is all that a password field now holds. It is only for repeating the step, and is never stored. */
  | ({ kind: 'secret'; value?: string; hadText: boolean } & Typing)
  /** `fieldText` is what the focused field held before a Backspace. */
  | { kind: 'press'; keys: string[]; selectsAll?: boolean; fieldText?: string }
  | { kind: 'select'; from: Where; option: string | string[] }
  | { kind: 'upload'; to: Where; files: string[]; isDropped?: boolean }
  | { kind: 'scroll'; to: Point | number | 'bottom'; within?: Name }
  | { kind: 'missed'; what: 'picker' | 'site' | 'frame' | 'dialog' | 'history' | 'wheel' | 'keys' };

interface Typing {
  field?: Where;
  /** The last click did nothing but put the caret at the end of this field. */
  followsClick?: boolean;
}

/** `at` is in seconds. `before` is the page's outline when the action began. */
export type Action = Deed & { at: number; before?: string[] };

/** Each report has a higher number than the last, so that one which is sent again counts once. */
export interface Report {
  number: number;
  action: Action;
}

/** A step with its fields read, for the panel to do again. */
export interface Repeated {
  entry: number;
  name: string;
  given: Record<string, unknown>;
  wait: number;
}

/** What the panel says once it has done the steps again. */
export interface Redone {
  /** By entry, the page's outline before it. */
  outlines: Record<number, string[]>;
  /** The entry that could not be done. */
  stuckAt?: number;
}

export interface PanelState {
  url: string;
  siteOrigin: string;
  width: number;
  height: number;
  lines: Array<{ text: string; entry: number; isWait: boolean }>;
  /** After a step is removed: what brings a fresh page to where the scene now ends, and the field that the step was in. */
  redo?: { steps: Repeated[]; field?: unknown };
  /** What the user should know of the last removal. */
  note?: string;
  /** How the check after Finish came out. */
  verdict?: string;
}

/** The panel's interface for the documents in its frame, stored under `Symbol.for('pagereel.panel')`. */
export interface Panel {
  siteOrigin: string;
  /** The panel works the page itself, or has finished, so the user's input is neither taken nor written down. */
  isBusy: boolean;
  /** The next move in the history is a script's, and not the Back button's. */
  expectsHistoryMove: boolean;
  /** The files that the user has chosen, by name. */
  files: Map<string, File>;
  report(deed: Deed): void;
  /** Notes the page's outline for the action that is beginning. */
  beginAction(): void;
}
