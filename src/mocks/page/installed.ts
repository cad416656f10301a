import type { Clock } from '../clock/clock.js';
import type { FrameHook, MockConfig } from '../protocol.js';
import type { HiddenRoots } from '../sources/hidden-roots.js';
import type { MainDocument } from './api.js';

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
