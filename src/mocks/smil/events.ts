import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';

interface Progress {
  /** When the current or next interval begins, in milliseconds. */
  begin: number | undefined;
  isActive: boolean;
  iteration: number;
}

/**
 * Browsers send SMIL's begin and end events only in a real frame, and no repeat events for a timeline that moves by
 * seeking. This requests that frame, and synthesises the repeat events.
 */
export class SmilEvents {
  private readonly progress = new WeakMap<SVGAnimationElement, Progress>();

  constructor(
    private readonly clock: Clock,
    private readonly tree: Tree,
    private readonly timeOf: (element: SVGAnimationElement) => number,
  ) {
    tree.listen('repeatEvent', (event) => event.isTrusted && event.stopImmediatePropagation());
    const hasBegun = new WeakSet<EventTarget>();
    tree.listen('beginEvent', ({ target }) => hasBegun.add(target!));
    // Chrome sends `endEvent` instead of `beginEvent` for a begin that was set in the past.
    tree.listen('endEvent', (event) => {
      const element = event.target;
      if (!(element instanceof SVGAnimationElement) || hasBegun.delete(element)) return;
      if (!event.isTrusted || !element.ownerSVGElement || !progressOf(element, timeOf(element)).isActive)
        return;
      event.stopImmediatePropagation();
      send(element, 'beginEvent', 0);
    });
  }

  /** Records the progress of new elements, which may repeat before the next refresh. */
  noticeNew(elements: SVGAnimationElement[]): void {
    for (const element of elements) {
      if (!element.ownerSVGElement || this.progress.has(element)) continue;
      this.progress.set(element, progressOf(element, this.timeOf(element)));
      this.clock.requestPaint();
    }
  }

  send(elements: SVGAnimationElement[]): void {
    for (const element of elements) {
      if (!element.ownerSVGElement) continue;
      const time = this.timeOf(element);
      const before = this.progress.get(element);
      const now = progressOf(element, time);
      this.progress.set(element, now);
      if (this.clock.quirks.skipsSmilEventsOnSeek && before)
        for (const type of skippedEvents(before, now, time)) send(element, type, 0);
      if (now.begin !== before?.begin || now.isActive !== before?.isActive) this.clock.requestPaint();
      else if (now.iteration > before.iteration) this.repeat(element, now, time);
    }
  }

  private repeat(element: SVGAnimationElement, { begin = 0, iteration }: Progress, time: number): void {
    send(element, 'repeatEvent', iteration);
    if (!element.id) return;
    const late = (time - begin) / 1000 - iteration * element.getSimpleDuration();
    for (const other of this.tree.all<SVGAnimationElement>('[begin*=".repeat("], [end*=".repeat("]')) {
      for (const edge of ['begin', 'end'] as const) {
        for (const value of other.getAttribute(edge)?.split(';') ?? []) {
          const [, id, count, offset = '0', unit] =
            /^(.+)\.repeat\((\d+)\)(?:([+-][\d.]+)(m?s)?)?$/.exec(value.replace(/[\s\\]/g, '')) ?? [];
          if (id !== element.id || Number(count) !== iteration) continue;
          other[`${edge}ElementAt`](Number(offset) / (unit === 'ms' ? 1000 : 1) - late);
        }
      }
    }
  }
}

function send(element: SVGAnimationElement, type: string, detail: number): void {
  element.dispatchEvent(Object.assign(new Event(type), { detail }));
}

/** The events of a restart, or of an interval that fell between two refreshes. */
function skippedEvents(before: Progress, now: Progress, time: number): string[] {
  if (before.begin === undefined || before.begin === now.begin || before.isActive !== now.isActive) return [];
  if (now.isActive) return now.begin! > before.begin ? ['endEvent', 'beginEvent'] : [];
  return before.begin <= time ? ['beginEvent', 'endEvent'] : [];
}

function progressOf(element: SVGAnimationElement, time: number): Progress {
  const begin = milliseconds(() => element.getStartTime());
  const duration = milliseconds(() => element.getSimpleDuration());
  const isActive = begin !== undefined && begin <= time + 1e-3;
  return {
    begin,
    isActive,
    iteration: isActive && duration ? Math.floor((time - begin + 1e-3) / duration) : 0,
  };
}

/** These getters throw when there is no interval, or no simple duration. */
export function milliseconds(getSeconds: () => number): number | undefined {
  try {
    const ms = Math.round(getSeconds() * 1e5) / 100;
    return Number.isFinite(ms) ? ms : undefined;
  } catch {
    return undefined;
  }
}
