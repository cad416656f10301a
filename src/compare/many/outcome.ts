import { BROWSER_TITLES, type BrowserName } from '../../options/browsers.js';
import type { CompareResult } from '../types.js';

/** With `new`, there was no baseline to compare with. With `failed`, nothing could be recorded. */
export const STATES = ['match', 'different', 'new', 'failed'] as const;

/** An entry of `summary.json`, which is a stored format. */
export interface Listed {
  input: string;
  /** The input's folder among the baselines. Empty if they are those of one input. */
  folder: string;
  /** Set if each browser has a baseline of its own. */
  browser: BrowserName | null;
  state: (typeof STATES)[number];
}

/** What came of one input, or of one input in one browser. */
export interface Outcome extends Listed {
  /** The folder of its report, beside the index. */
  name: string;
  seconds: number;
  result?: CompareResult;
  /** Why it could not be compared, or why its baseline is in doubt. */
  problem?: string;
}

export function nameOf({ folder, browser }: Pick<Listed, 'folder' | 'browser'>): string {
  return [folder, browser].filter(Boolean).join('.');
}

export function titleOf({ input, browser }: Pick<Listed, 'input' | 'browser'>): string {
  return browser ? `${input} in ${BROWSER_TITLES[browser]}` : input;
}
