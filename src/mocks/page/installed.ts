import type { Clock } from '../clock/clock.js';
import type { FrameHook, Located, MockConfig, OwnLength, PageApi, Target } from '../protocol.js';
import type { HiddenRoots } from '../sources/hidden-roots.js';

/** What is asked of the main document: the top one, or the SVG inside its wrapper. */
export interface MainDocument {
  locate(selector: string, reveal: boolean): Located;
  boxesOf: PageApi['boxesOf'];
  elementIn: PageApi['elementIn'];
  elementFor(target: Target): Element | undefined;
  hide(selectors: string[]): void;
  unmatchedHides(): string[];
  ownLength(): OwnLength;
  onFrame: FrameHook | undefined;
}

/** What a window with the mocks carries, under `INSTALLED`. */
export interface Installed {
  clock: Clock;
  /** Takes a method of `PageApi` and its arguments, and gives its result in a list, all as JSON. */
  call(request: string): Promise<string>;
  main: MainDocument;
  hiddenRoots: HiddenRoots;
  run(code: () => Promise<unknown>): string;
  /** Starts on the document that the window has now. */
  rejoin(): void;
  /** Takes what the proxy says about that document. */
  enter(config: MockConfig, onFrame: FrameHook | undefined): void;
}

export const INSTALLED = Symbol.for('pagereel');

export function installedIn(frame: Window | null | undefined): Installed | undefined {
  try {
    return frame ? (Reflect.get(frame, INSTALLED) as Installed | undefined) : undefined;
  } catch {
    // It has another origin.
    return undefined;
  }
}
