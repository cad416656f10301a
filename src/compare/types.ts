import type { BrowserName } from '../options/browsers.js';
import type { Box } from '../system/boxes.js';
import type { Warning } from '../system/warnings.js';

/** What `report.json` holds. It is a stored format, described in docs/compare.md. */
export interface Report {
  format: 'pagereel-report';
  version: number;
  passed: boolean;
  /** The index of the first frame that differs. */
  firstDifference: number | null;
  /** The index of the frame that differs most. */
  worstFrame: number | null;
  /** Of three sides, the name of the one that differs while the other two agree. */
  oddOneOut: string | null;
  judging: 'strict' | 'lenient';
  threshold: number;
  ignore: string[];
  fps: number;
  /** The date at which both pages started. */
  date: string;
  seed: number;
  sides: ComparedSide[];
  ranges: DifferenceRange[];
  frames: ComparedFrame[];
  warnings: string[];
  /** The same warnings, each with the code that `allow` takes. */
  warningDetails: Warning[];
  /** How many pictures the report's page loads. */
  pictures: number;
  /** The folder of the baseline, from the folder in which `compare` ran. */
  baseline: string | null;
  /** What to do next, unless it passed. */
  advice: string | null;
}

export interface CompareResult extends Report {
  /** The files written: those of the report, or those of the baseline if it was updated. */
  outputs: Array<{ path: string; bytes: number }>;
}

export interface ComparedSide {
  /** What tells it from the other side. */
  name: string;
  input: string;
  /** The scene's file, if there is one. */
  scene: string | null;
  title: string;
  browser: BrowserName;
  browserVersion: string | null;
  width: number;
  height: number;
  frames: number;
}

export interface ComparedFrame {
  index: number;
  /** In seconds. */
  time: number;
  /** The share of the pixels that differ. It is 0 only if the frame matches. */
  difference: number;
}

/** What one cause makes differ, from its first frame to its last. */
export interface DifferenceRange {
  /** `size` and `length` say that one side has pixels or frames that the other lacks. */
  kind: 'pixels' | 'size' | 'length';
  /** The places in `Report.sides` of the two that differ. */
  sides: [number, number];
  firstFrame: number;
  lastFrame: number;
  /** The times of those frames, in seconds. */
  start: number;
  end: number;
  /** In the frame's pixels. */
  region: Box;
  /** A selector for the element that is the cause, or else for the one there. */
  element: string | null;
  /** That element's role and accessible name, as in `button "Save"`. */
  role: string | null;
  /** How many more elements of its kind differ in the same way, and are part of this range. */
  alike: number;
  /** How many pixels differ, in all its frames together. */
  pixels: number;
  /** What differs there in its first frame, if the documents tell. */
  cause: Cause | null;
  /** Set if both sides show the same there, but at different times. */
  shift: TimeShift | null;
}

export interface Cause {
  /** With `element`, only one side has it. */
  kind: 'text' | 'style' | 'box' | 'element';
  /** Of a style. `animation` and `transition` have timings as values. */
  property?: string;
  /** One for each side. A baseline holds no text, so its text is empty. */
  values: [string, string];
}

/** How much later the second side is. Negative if it is earlier. */
export interface TimeShift {
  frames: number;
  seconds: number;
}
