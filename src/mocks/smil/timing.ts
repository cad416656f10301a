/** SMIL's timing model, computed from the attributes alone. Times are in milliseconds. */

export interface TimingAttributes {
  getAttribute(name: string): string | null;
}

export interface Interval {
  begin: number;
  end: number;
}

export interface Schedule {
  /** The simple duration, which is the length of one repetition. */
  simple: number;
  intervals: Interval[];
}

interface Condition {
  id?: string;
  /** A number is a repeat count. */
  edge?: 'begin' | 'end' | number;
  offset: number;
}

interface Timed extends Schedule {
  element: TimingAttributes;
  active: number;
  ends: number[];
}

const MOST_INTERVALS = 500_000;
const EPSILON_MS = 1e-3;

/** The intervals of each element that begin before `horizon`. User events are assumed never to fire. */
export function scheduleSmil(elements: readonly TimingAttributes[], horizon: number): Schedule[] {
  const all = elements.map(timedOf);
  const dependents = new Map<string, Array<{ timed: Timed; list: 'begin' | 'end'; condition: Condition }>>();
  const queue: Array<{ time: number; timed: Timed; list: 'begin' | 'end' }> = [];
  const enqueue = (time: number, timed: Timed, list: 'begin' | 'end'): void => {
    if (list === 'end') timed.ends.push(time);
    if (time > horizon) return;
    queue.splice(queue.findLastIndex((entry) => entry.time > time) + 1, 0, { time, timed, list });
  };
  const notify = ({ element, simple }: Timed, interval: Interval, reached: 'begin' | 'end'): void => {
    for (const { timed, list, condition } of dependents.get(element.getAttribute('id') ?? '') ?? []) {
      const { edge, offset } = condition;
      const time = typeof edge === 'number' ? interval.begin + edge * simple : interval[edge!];
      const isDue = typeof edge === 'number' ? reached === 'begin' && time < interval.end : edge === reached;
      if (isDue) enqueue(time + offset, timed, list);
    }
  };

  for (const timed of all) {
    for (const list of ['end', 'begin'] as const) {
      for (const condition of conditionsOf(
        timed.element.getAttribute(list) ?? (list === 'begin' ? '0' : ''),
      )) {
        if (condition.id === undefined) enqueue(condition.offset, timed, list);
        else
          dependents.set(condition.id, [...(dependents.get(condition.id) ?? []), { timed, list, condition }]);
      }
    }
  }

  for (let count = 0, next; count < MOST_INTERVALS && (next = queue.pop()); count++) {
    const { time, timed, list } = next;
    const last = timed.intervals.at(-1);
    const isActive = last !== undefined && time < last.end - EPSILON_MS;
    const restart = timed.element.getAttribute('restart');
    if (last && time <= last.begin + EPSILON_MS) continue;
    if (list === 'begin' && ((last && restart === 'never') || (isActive && restart === 'whenNotActive')))
      continue;
    if (isActive) {
      // The active interval is cut short, so reschedule whatever depends on its end.
      const stale = last.end;
      last.end = time;
      for (const { timed: other, condition } of dependents.get(timed.element.getAttribute('id') ?? '') ??
        []) {
        const index = queue.findIndex(
          (entry) => entry.timed === other && entry.time === stale + condition.offset,
        );
        if (condition.edge === 'end' && index >= 0) queue.splice(index, 1);
      }
      notify(timed, last, 'end');
    }
    if (list === 'end') continue;
    const interval = {
      begin: time,
      end: Math.min(time + timed.active, ...timed.ends.filter((end) => end > time + EPSILON_MS)),
    };
    timed.ends = timed.ends.filter((end) => end > time);
    timed.intervals.push(interval);
    notify(timed, interval, 'begin');
    notify(timed, interval, 'end');
  }
  return all;
}

function timedOf(element: TimingAttributes): Timed {
  const time = (name: string): number | undefined => clockValue(element.getAttribute(name) ?? '');
  const simple = time('dur') || Infinity;
  const count = element.getAttribute('repeatCount')?.trim();
  const repeats = count === 'indefinite' ? Infinity : Number(count) || undefined;
  const limits = [repeats && repeats * simple, time('repeatDur')].filter((limit) => limit !== undefined);
  const active = limits.length > 0 ? Math.min(...limits) : simple;
  return {
    element,
    simple,
    active: Math.min(Math.max(active, time('min') ?? 0), time('max') ?? Infinity),
    ends: [],
    intervals: [],
  };
}

function conditionsOf(list: string): Condition[] {
  return list.split(';').flatMap((typed): Condition[] => {
    const text = typed.replace(/\s+/g, '');
    const [, id, edge, count, offset = '0'] =
      /^(.+)\.(?:(begin|end)(?:Event)?|repeat\((\d+)\))([+-].+)?$/.exec(text) ?? [];
    if (id)
      return [
        {
          id: id.replaceAll('\\', ''),
          edge: (edge as 'begin' | 'end' | undefined) ?? Number(count),
          offset: clockValue(offset) ?? 0,
        },
      ];
    const time = /^(svg)?load$/i.test(text) ? 0 : clockValue(text);
    return time === undefined || time === Infinity ? [] : [{ offset: time }];
  });
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000 };

/** Reads `2`, `150ms`, `-1.5s`, `01:30` or `indefinite`. */
export function clockValue(typed: string): number | undefined {
  if (typed.trim() === 'indefinite') return Infinity;
  const [, sign, amount, unit = 's'] =
    /^([+-]?)((?:\d+:){0,2}(?:\d+\.?\d*|\.\d+))(ms|s|min|h)?$/.exec(typed.trim()) ?? [];
  const value = amount?.split(':').reduce((total, part) => total * 60 + Number(part), 0);
  return value === undefined ? undefined : (sign === '-' ? -value : value) * UNITS[unit]!;
}
