import type { Clock } from '../clock/clock.js';
import type {
  FrameHook,
  Located,
  MockConfig,
  OwnLength,
  PageApi,
  SceneApi,
  TargetQuery,
} from '../protocol.js';
import type { HiddenRoots } from '../document/hidden-roots.js';

/** What is asked of the main document: the top one, or the SVG inside its wrapper. */
export interface MainDocument {
  locate(selector: string, reveal: boolean): Located;
  boxesOf: PageApi['boxesOf'];
  elementIn: PageApi['elementIn'];
  describer: Pick<PageApi, 'describe' | 'selectorAt'>;
  elementFor(target: TargetQuery): Element | undefined;
  hide(selectors: string[]): void;
  unmatchedHides(): string[];
  ownLength(): OwnLength;
  onFrame: FrameHook | undefined;
}

type Ask = <Method extends keyof SceneApi>(
  method: Method,
  ...args: Parameters<SceneApi[Method]>
) => Promise<Awaited<ReturnType<SceneApi[Method]>> | undefined>;

export interface InnerFrame {
  element: Element;
  /** It has another origin, so it can be reached only by messages. */
  isForeign: boolean;
  ask: Ask;
}

/** What a window with the mocks carries, under `INSTALLED`. */
export interface Installed {
  clock: Clock;
  /** Takes a method of `PageApi` and its arguments, and gives its result in a list, all as JSON. */
  call(request: string): Promise<string>;
  ask: Ask;
  /** The visible frames that follow the clock, and those inside the ones of the same origin. */
  frames(): InnerFrame[];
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
