/** What the watcher in the page sends to the panel, and the panel to pagereel. These types never hold a password. */

export type Where = { text: string } | { css: string } | { x: number; y: number };

export type Deed =
  /** `field` is set if `on` is a point inside a text field, and identifies that field. */
  | { kind: 'click'; on: Where; field?: Where; button: number; modifiers: string[] }
  /** The last two clicks were one double click. */
  | { kind: 'doubleClick' }
  | { kind: 'hover'; on: Where }
  | { kind: 'drag'; from: Where; to: Where }
  | ({ kind: 'text'; text: string } & Typing)
  /** `field` identifies the password field, so that each gets its own variable. */
  | ({ kind: 'secret'; field: string } & Typing)
  | { kind: 'press'; keys: string[] }
  | { kind: 'select'; from: Where; option: string }
  | { kind: 'upload'; to: Where; files: string[]; isDropped?: boolean }
  | { kind: 'scroll'; to: Where | number | 'bottom' }
  | { kind: 'missed'; what: 'picker' | 'site' | 'frame' | 'dialog' | 'history' | 'wheel' };

interface Typing {
  /** The last click did nothing but put the caret at the end of this field. */
  followsClick?: boolean;
}

/** `at` is in seconds. */
export type Action = Deed & { at: number };

/** Each report has a higher number than the last, so that one which is sent again counts once. */
export interface Report {
  number: number;
  action: Action;
}

export interface PanelState {
  url: string;
  siteOrigin: string;
  width: number;
  height: number;
  file: string;
  steps: string[];
}

/** The panel's interface for the documents in its frame, stored under `Symbol.for('pagereel.panel')`. */
export interface Panel {
  siteOrigin: string;
  report(deed: Deed): void;
}
