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
  /** Only WebKit cannot run without a driver. */
  driverPath: string | undefined;
  /** Set if the user gave a chromedriver. */
  isDriverGiven?: true;
  /** Set on Linux, if Xvfb is installed. */
  xvfbPath?: string;
  /** A full Chrome, of any version, that may replace the headless shell. Not set if the user gave the shell's path. */
  fullChromePath?: string;
  /** The snap's name, if the browser is a snap. */
  snap?: string;
  isDriverInSnap?: boolean;
}

/** A browser or a driver, and what it says about itself. */
export interface Program {
  path: string;
  /** Which browser the program is, or drives. */
  family: BrowserName | undefined;
  isDriver: boolean;
  version: string | undefined;
  /** Why the program did not run, as in "exited with code 1". */
  failure?: string;
}

/** A request whose paths have been checked. */
export interface Wanted {
  browser: Program | undefined;
  driver: Program | 'none' | undefined;
  headed: boolean;
}
