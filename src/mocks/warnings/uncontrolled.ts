import { patchMembers } from '../census/members.js';
import { entriesOf, LIVE_EVENTS, LIVE_SOURCES, REQUESTS } from '../census/table.js';
import type { Clock } from '../clock/clock.js';
import { nameOf } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';

/** A request that needs a person or a device is refused well within this time. */
const REFUSAL_MS = 1500;
const IN_REAL_TIME = "in real time, not with the page's clock";
const { addEventListener } = EventTarget.prototype;

/** Warns when a document or a worker uses an API that no clock can control. */
export function warnOfLiveSources(clock: Clock): void {
  for (const [path, [code, subject]] of Object.entries(LIVE_SOURCES)) {
    const [kind, member] = path.split('.') as [string, string];
    const start = <Result>(call: (...args: unknown[]) => Result, args: unknown[]): Result => {
      clock.warn(code, `${subject} runs ${IN_REAL_TIME}.`);
      return call(...args);
    };
    if (member === 'new') patchConstructor(kind, (construct, ...args: unknown[]) => start(construct, args));
    else patchMembers({ [kind]: member }, (_name, call, args) => start(call, args));
  }
  warnOfLateAnswers(clock);
  warnOfLiveEvents(clock);
  patchMethod(globalNamed('Atomics'), 'waitAsync', (_atomics, original, ...args) => {
    if (Number(args[3]) > 0 && Number(args[3]) < Infinity)
      clock.warn('real-time-api', `Atomics.waitAsync() times out ${IN_REAL_TIME}.`);
    return original(...args);
  });
}

function warnOfLateAnswers(clock: Clock): void {
  /** The methods with a call still unanswered, for which waiting again is pointless. */
  const unanswered = new Set<string>();
  patchMembers(REQUESTS, (name, call, args) => {
    let answer = (): void => {};
    const answered = new Promise<void>((resolve) => (answer = resolve)).then(() => unanswered.delete(name));
    const noting = (argument: unknown): unknown =>
      typeof argument === 'function'
        ? new Proxy(argument, { apply: (...given) => (answer(), Reflect.apply(...given) as unknown) })
        : argument;
    const result = call(...args.map(noting));
    if (!(result instanceof Promise) && !args.some((argument) => typeof argument === 'function'))
      return result;
    const warning = `${name}() answers ${IN_REAL_TIME}.`;
    clock.holdUnlessEndless(answered, {
      ms: unanswered.has(name) ? 0 : REFUSAL_MS,
      code: 'real-time-api',
      warning,
      warnsOnlyIfLate: true,
    });
    unanswered.add(name);
    return result instanceof Promise ? result.finally(answer) : result;
  });
}

function warnOfLiveEvents(clock: Clock): void {
  for (const kind of Object.keys(LIVE_EVENTS)) {
    const prototype = globalNamed<EventTarget & Record<string, unknown>>(`${kind}.prototype`);
    if (!prototype) continue;
    const handlers = entriesOf({ [kind]: LIVE_EVENTS[kind]! }).map(([, handler]) => handler);
    const watch = (target: EventTarget, type: string): void => {
      const since = clock.now;
      const warn = ({ isTrusted }: Event): unknown =>
        isTrusted &&
        clock.now > since &&
        clock.warn('real-time-api', `The ${type} event of a ${kind} comes ${IN_REAL_TIME}.`);
      if (handlers.includes(`on${type}`)) addEventListener.call(target, type, warn);
    };
    for (const handler of handlers) {
      const native = nativeAccessor(prototype, handler);
      patchAccessor(prototype, handler, {
        set: (target, listener) => (watch(target, handler.slice(2)), native.set(target, listener)),
      });
    }
    patchMethod(prototype, 'addEventListener', (target, _original, ...args) => {
      watch(target, args[0]);
      // Look the method up on each call, because libraries such as zone.js wrap it later.
      EventTarget.prototype.addEventListener.apply(target, args);
    });
  }
}

/** Warns of elements that the browser animates out of any script's reach. */
export function warnOfBuiltInMotion(clock: Clock, tree: Tree): void {
  const elements = tree.cachedQuery('marquee, progress');
  clock.add({
    layout(shown) {
      for (const element of shown ? elements() : []) {
        const moves =
          element.matches('marquee, :indeterminate') &&
          element.checkVisibility({ visibilityProperty: true }) &&
          (element.localName === 'marquee' || getComputedStyle(element).appearance !== 'none');
        if (moves)
          clock.warn(
            'real-time-animation',
            `The browser animates ${nameOf(element)} by itself, in real time. Leave it out with --hide.`,
          );
      }
    },
  });
}
