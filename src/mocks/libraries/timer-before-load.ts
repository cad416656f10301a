import type { Clock } from '../clock/clock.js';
import { patchMethod } from '../patch.js';

const SHORTEST_DELAY_MS = 1;
const EVENTS = [
  ...['abort', 'emptied', 'loadstart', 'progress', 'suspend', 'error', 'durationchange', 'resize'],
  ...['loadedmetadata', 'loadeddata', 'canplay', 'canplaythrough', 'play', 'playing', 'waiting', 'pause'],
  ...['seeking', 'timeupdate', 'seeked'],
];

/**
 * In a browser, a 1 ms timer fires before the events of a media load that the same script starts. Players such as video.js
 * never play otherwise, so this holds those events back until such a timer has run.
 */
export class TimerBeforeLoad {
  private readonly kept = new WeakMap<EventTarget, string[]>();
  private hasJustSetTimer = false;

  constructor(private readonly clock: Clock) {}

  /** Call this after `setTimeout` has been mocked. */
  watchTimers(): void {
    patchMethod(window, 'setTimeout', (_window, original, ...args) => {
      if (args[1] === SHORTEST_DELAY_MS) {
        this.hasJustSetTimer = true;
        // Two microtasks, so that the flag outlasts the promise callbacks that the script queues later.
        queueMicrotask(() => queueMicrotask(() => (this.hasJustSetTimer = false)));
      }
      return original(...args);
    });
  }

  readonly onScriptedLoad = (element: HTMLMediaElement): void =>
    queueMicrotask(() => {
      const { clock, kept } = this;
      if (!this.hasJustSetTimer || kept.has(element)) return;
      const types: string[] = [];
      kept.set(element, types);
      for (const type of EVENTS) element.addEventListener(type, this.keep, true);
      clock.schedule(SHORTEST_DELAY_MS, () => {
        kept.delete(element);
        clock.hold(clock.host.inOneTask(types.map((type) => () => element.dispatchEvent(new Event(type)))));
      });
    });

  private readonly keep = (event: Event): void => {
    const types = this.kept.get(event.target!);
    if (!types || !event.isTrusted) return;
    event.stopImmediatePropagation();
    types.push(event.type);
  };
}
