/** What the watcher in the page tells the panel, and the panel tells pagereel. No password is ever in it. */

export type Where = { text: string } | { css: string } | { x: number; y: number };

export type Deed =
  /** `field` is the name of a field in which `on` is a point. */
  | { kind: 'click'; on: Where; field?: Where; button: number; modifiers: string[] }
  /** The last two clicks were one double click. */
  | { kind: 'doubleClick' }
  | { kind: 'hover'; on: Where }
  | { kind: 'drag'; from: Where; to: Where }
  | ({ kind: 'text'; text: string } & Typing)
  /** `field` tells one password from another. */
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

export interface PanelState {
  url: string;
  siteOrigin: string;
  width: number;
  height: number;
  file: string;
  steps: string[];
}

/** What the panel offers the documents in its frame, under `Symbol.for('pagereel.panel')`. */
export interface Panel {
  siteOrigin: string;
  report(deed: Deed): void;
}
