import { createHash } from 'node:crypto';
import type { ClockedPage } from '../clocked-page/index.js';
import type { ImageFile, StoredImage } from '../play/image-file.js';
import type { Image } from '../system/images.js';

/** What a playthrough reads of a page without a call. */
const STATE = [
  ...(['time', 'watchedIsVisible', 'lastError', 'hasBeenLive', 'isOpen', 'isSvg'] as const),
  ...(['viewport', 'scale', 'hasTouch', 'inputUrl', 'timeoutSeconds'] as const),
];
/** The members whose own methods are called. */
const PARTS = ['effects', 'redaction'] as const;
/** The first argument of these serves only to word a time-out. */
const SAYS_WHAT_IT_DOES = /^(advanceTo|capture|input|startScript|ask)$/;
/** These calls change nothing, so a scene may leave them out or repeat them. Any other counts as an action. */
const ONLY_LOOKS = /^\["(effects\.has|redacted|ask","(find|inspect|nearMisses|cursorAt|address))"/;
const NOT_OF_PAGE = /^\["(sayWaiting"|redaction\.expectTyping",""\])/;
const LONGEST_CALL = 400;

type State = Pick<ClockedPage, (typeof STATE)[number]> & Record<(typeof PARTS)[number], boolean>;

interface Entry {
  call: string;
  value: unknown;
  isAsync: boolean;
  /** As the call has left the page. */
  state: State;
}

/**
 * All that one playthrough did to its page, and what came back. Another that does just the same would see the same,
 * so it can be answered from here, without a browser. No step or look needs to know of this.
 */
export class PageLog {
  /** False once a call has failed, or the pictures have outgrown their room. */
  isWhole = true;
  private readonly entries: Entry[] = [];
  private first: State | undefined;

  constructor(
    private readonly images: ImageFile,
    private readonly mostBytes: number,
  ) {}

  /** The page, with each call noted. */
  noting(page: ClockedPage): ClockedPage {
    this.first = stateOf(page);
    return standIn(
      () => page,
      (call, perform) => {
        const note = (result: unknown, isAsync: boolean): unknown => {
          const value = isCapture(call) ? this.stored(result as Image) : structuredClone(result);
          if (this.isWhole && !NOT_OF_PAGE.test(call))
            this.entries.push({ call, value, isAsync, state: stateOf(page) });
          return result;
        };
        const result = perform();
        if (!(result instanceof Promise)) return note(result, false);
        result.catch(() => (this.isWhole = false));
        return result.then((value) => note(value, true));
      },
    );
  }

  /** A page that answers from the log. It throws at the first call that the log has no answer for. */
  replay(): { page: ClockedPage; hasFitted(): boolean } {
    const { entries, images } = this;
    let [next, state, hasStrayed] = [0, this.first!, false];
    const find = (call: string): number => {
      let at = next;
      while (entries[at] && entries[at]!.call !== call && ONLY_LOOKS.test(entries[at]!.call)) at++;
      if (entries[at]?.call === call) return at;
      // The same look may have been taken since the last action.
      for (at = next - 1; ONLY_LOOKS.test(entries[at]?.call ?? ''); at--)
        if (entries[at]!.call === call) return at;
      hasStrayed = true;
      throw new Error('The steps do something else than before.');
    };
    const page = standIn(
      () => state,
      (call) => {
        if (NOT_OF_PAGE.test(call)) return undefined;
        const at = find(call);
        const { value, isAsync } = entries[at]!;
        if (at >= next) [next, state] = [at + 1, entries[at]!.state];
        const answer = isCapture(call) ? images.get(value as StoredImage) : structuredClone(value);
        return isAsync ? Promise.resolve(answer) : answer;
      },
    );
    return { page, hasFitted: () => !hasStrayed && next === entries.length };
  }

  private stored(image: Image): StoredImage | undefined {
    this.isWhole &&= this.images.bytes < this.mostBytes;
    try {
      return this.isWhole ? this.images.add(image) : undefined;
    } catch {
      // A full disk costs only the next run's head start.
      this.isWhole = false;
      return undefined;
    }
  }
}

function isCapture(call: string): boolean {
  return call === '["capture"]';
}

function stateOf(page: ClockedPage): State {
  const parts = PARTS.map((name) => [name, page[name] !== undefined]);
  return Object.fromEntries([...STATE.map((name) => [name, page[name]]), ...parts]) as State;
}

/** A page whose properties are those of `source()`, and whose calls go to `onCall`. `perform` makes the call on the source. */
function standIn(
  source: () => object,
  onCall: (call: string, perform: () => unknown) => unknown,
): ClockedPage {
  const caller =
    (owner: unknown, name: string, prefix = '') =>
    (...args: unknown[]): unknown =>
      onCall(describe(prefix + name, args), () =>
        (owner as Record<string, (...all: unknown[]) => unknown>)[name]!(...args),
      );
  return new Proxy({} as ClockedPage, {
    set: (_, name, value) => Reflect.set(source(), name, value),
    get(_, name: string) {
      const value: unknown = Reflect.get(source(), name);
      if (PARTS.some((part) => part === name))
        return value
          ? new Proxy({}, { get: (_, inner: string) => caller(value, inner, `${name}.`) })
          : undefined;
      const isProperty = name === 'then' || (name in source() && typeof value !== 'function');
      return isProperty ? value : caller(source(), name);
    },
  });
}

function describe(name: string, args: unknown[]): string {
  const text = JSON.stringify([name, ...args.slice(SAYS_WHAT_IT_DOES.test(name) ? 1 : 0)]);
  // An upload holds whole files.
  if (text.length <= LONGEST_CALL) return text;
  return text.slice(0, LONGEST_CALL) + createHash('sha256').update(text).digest('hex');
}
