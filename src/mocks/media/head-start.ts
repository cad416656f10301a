import { SHORTEST_DELAY_MS, type Clock } from '../clock/clock.js';

const EVENTS = [
  ...['abort', 'emptied', 'loadstart', 'progress', 'suspend', 'error', 'durationchange', 'resize'],
  ...['loadedmetadata', 'loadeddata', 'canplay', 'canplaythrough', 'play', 'playing', 'waiting', 'pause'],
  ...['seeking', 'timeupdate', 'seeked'],
];

/**
 * In a browser, a timer of 1 ms comes before the events of a load that the same script starts, and players such as
 * video.js never play otherwise. Makes the function that keeps those events back until such a timer has run.
 */
export function timerHeadStart(clock: Clock): (element: HTMLMediaElement) => void {
  const kept = new WeakMap<EventTarget, string[]>();
  const keep = (event: Event): void => {
    const types = kept.get(event.target!);
    if (!types || !event.isTrusted) return;
    event.stopImmediatePropagation();
    types.push(event.type);
  };

  return (element) =>
    queueMicrotask(() => {
      if (!clock.hasJustSetShortTimer || kept.has(element)) return;
      const types: string[] = [];
      kept.set(element, types);
      for (const type of EVENTS) element.addEventListener(type, keep, true);
      clock.schedule(SHORTEST_DELAY_MS, () => {
        kept.delete(element);
        clock.hold(clock.host.inOneTask(types.map((type) => () => element.dispatchEvent(new Event(type)))));
      });
    });
}
