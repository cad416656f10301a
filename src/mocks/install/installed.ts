import type { Clock } from '../clock/clock.js';
import type { FrameHook, Located, MockConfig, OwnLength, PageApi, SceneApi, Target } from '../protocol.js';
import type { HiddenRoots } from '../document/hidden-roots.js';

/** What a target matches. */
export interface Matches {
  /** In the order that `nth` counts them. */
  visible: Element[];
  /** Looked for only if nothing visible matches. */
  hidden: Element[];
  /** How loosely the text matched. */
  looseness: number;
  /** A CSS selector alone means its first match, so several are no cause for doubt. */
  isBySelector?: boolean;
}

/** The queries that go to the main document: the top one, or the SVG inside its wrapper page. */
export interface MainDocument {
  locate(selector: string, reveal: boolean): Located;
  boxesOf: PageApi['boxesOf'];
  elementIn: PageApi['elementIn'];
  describer: Pick<PageApi, 'describe' | 'nameAt'>;
  matchesFor(target: Target): Matches;
  hide(selectors: string[]): void;
  unmatchedHides(): string[];
  ownLength(): OwnLength;
  onFrame: FrameHook | undefined;
}

export type Ask = <Method extends keyof SceneApi>(
  method: Method,
  ...args: Parameters<SceneApi[Method]>
) => Promise<Awaited<ReturnType<SceneApi[Method]>> | undefined>;

export interface InnerFrame {
  element: Element;
  /** The frame is cross-origin, so it can be reached only by messages. */
  isForeign: boolean;
  ask: Ask;
}

/** The interface of a window's mocks, stored on the window under `INSTALLED`. */
export interface Installed {
  clock: Clock;
  /** Takes `[method, args]` for `PageApi` as JSON, and returns `[result]` as JSON. */
  call(request: string): Promise<string>;
  ask: Ask;
  /** The visible frames that follow the clock, including those nested in same-origin frames. */
  frames(): InnerFrame[];
  main: MainDocument;
  hiddenRoots: HiddenRoots;
  /** A target for `ask` that means this element. */
  pin(element: Element): Target;
  run(code: () => Promise<unknown>): string;
  /** Attaches the mocks to the window's current document, which may have replaced an earlier one. */
  rejoin(): void;
  /** Like `rejoin`, and also applies the proxy's settings for that document. */
  enter(config: MockConfig, onFrame: FrameHook | undefined): void;
}

export const INSTALLED = Symbol.for('pagereel');

export function installedIn(frame: Window | null | undefined): Installed | undefined {
  try {
    return frame ? (Reflect.get(frame, INSTALLED) as Installed | undefined) : undefined;
  } catch {
    // The window is cross-origin.
    return undefined;
  }
}
