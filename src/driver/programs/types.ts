import type { BrowserName } from '../../options/browsers.js';

export interface BrowserRequest {
  browser: BrowserName | undefined;
  browserPath: string | undefined;
  /** `none` runs Firefox without geckodriver. */
  driverPath: string | undefined;
  headed: boolean;
}

export interface Programs {
  browser: BrowserName;
  browserPath: string;
  version: string | undefined;
  isHeadlessShell: boolean;
  /** Always there for Chrome. Firefox can do without. */
  driverPath: string | undefined;
  /** On Linux, if it is installed. */
  xvfbPath?: string;
  /** Beside a headless shell that was not asked for by its path: a Chrome with a window, which may be of another version. */
  fullChromePath?: string;
  /** The name of the snap that the browser is. */
  snap?: string;
  isDriverInSnap?: boolean;
}

/** A browser or a driver, and what it says about itself. */
export interface Program {
  path: string;
  /** The browser that it is, or that it drives. */
  family: BrowserName | undefined;
  isDriver: boolean;
  version: string | undefined;
  /** Why it did not run, as in "exited with code 1". */
  failure?: string;
}

/** A request whose paths have been checked. */
export interface Wanted {
  browser: Program | undefined;
  driver: Program | 'none' | undefined;
  headed: boolean;
}
