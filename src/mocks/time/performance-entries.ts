import { NEAR_ZERO_MS } from '../clock/clock.js';
import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';

type Fields = Record<string, unknown>;

/** The entries that the browser stamps with real time. */
const TIMED_ENTRIES = [
  ...['PerformanceResourceTiming', 'PerformanceNavigationTiming', 'PerformancePaintTiming'],
  ...['PerformanceElementTiming', 'PerformanceEventTiming', 'LargestContentfulPaint', 'LayoutShift'],
];
const TIME_FIELD = /(Start|End|Time)$|^dom(Interactive|Complete)$/;
/** These entries are never reported, because no task takes page time and they would only reflect the machine's speed. */
const SLOW_TASKS = ['longtask', 'long-animation-frame'];

/** Puts the times of performance entries on the page's clock. `pageTimeOf` converts a real time. */
export function mockPerformanceEntries(now: () => number, pageTimeOf: (real: number) => number): void {
  // A time of 0 means that the event did not happen.
  const convert = (real: unknown): unknown =>
    typeof real === 'number' && real > 0 ? pageTimeOf(real) : real;
  const { prototype } = PerformanceEntry;
  const [start, duration] = [nativeAccessor(prototype, 'startTime'), nativeAccessor(prototype, 'duration')];
  const isPagesOwn = ({ entryType }: PerformanceEntry): boolean =>
    entryType === 'mark' || entryType === 'measure';
  patchAccessor(prototype, 'startTime', {
    get: (entry) => (isPagesOwn(entry) ? start.get(entry) : (convert(start.get(entry)) as number)),
  });
  patchAccessor(prototype, 'duration', {
    get(entry) {
      const real = duration.get(entry);
      if (isPagesOwn(entry) || real === 0) return real;
      return pageTimeOf(start.get(entry) + real) - entry.startTime || NEAR_ZERO_MS;
    },
  });
  withOwnValues(prototype);
  for (const name of TIMED_ENTRIES) {
    const owner = globalNamed<Fields>(`${name}.prototype`);
    for (const field of Object.keys(owner ?? {}).filter((key) => TIME_FIELD.test(key))) {
      const native = nativeAccessor(owner!, field);
      patchAccessor(owner, field, { get: (entry) => convert(native.get(entry)) });
    }
    withOwnValues(owner);
  }

  patchMethod(PerformanceObserver.prototype, 'observe', (_observer, original, ...args) => {
    const [options] = args;
    if (SLOW_TASKS.includes(options?.type ?? '')) return;
    if (!Array.isArray(options?.entryTypes)) return original(...args);
    original({ ...options, entryTypes: options.entryTypes.filter((type) => !SLOW_TASKS.includes(type)) });
  });
  mockUserTiming(now);
}

/** Makes `toJSON` return the values of the patched getters. */
export function withOwnValues(prototype: object | undefined): void {
  if (!prototype || !Object.hasOwn(prototype, 'toJSON')) return;
  patchMethod(prototype as { toJSON(): Fields }, 'toJSON', (owner, original) => {
    const fields = original();
    for (const [key, value] of Object.entries(fields))
      if (typeof value === 'number' && key in owner) fields[key] = Reflect.get(owner, key);
    return fields;
  });
}

function mockUserTiming(now: () => number): void {
  /** Adds the page's time to the arguments. Invalid ones are passed on unchanged, for the browser to reject. */
  const stamped = (args: unknown[]): unknown[] => {
    const [name, options] = args as [string, PerformanceMarkOptions | null | undefined];
    if (args.length === 0 || typeof (options ?? {}) !== 'object') return args;
    return [name, { detail: options?.detail as unknown, startTime: options?.startTime ?? now() }];
  };
  const { prototype } = Performance;
  patchMethod(prototype, 'mark', (_performance, original, ...args) =>
    original(...(stamped(args) as [string])),
  );
  patchConstructor('PerformanceMark', (construct, ...args: unknown[]) => construct(...stamped(args)));

  const timeOf = (mark: string | number | undefined): string | number | undefined => {
    const milestones = globalNamed<Fields>('performance.timing') ?? {};
    if (typeof mark !== 'string' || typeof milestones[mark] !== 'number' || milestones[mark] === 0)
      return mark;
    return mark === 'navigationStart' ? 0 : NEAR_ZERO_MS;
  };
  patchMethod(prototype, 'measure', (_performance, original, ...args) => {
    const [name, first, last] = args;
    const hasOptions = typeof first === 'object' && first !== null;
    const named = (mark: unknown): string | undefined =>
      mark === undefined ? undefined : `${mark as string}`;
    const { start, end, duration, detail } = (
      hasOptions ? first : { start: named(first ?? undefined) }
    ) as Omit<PerformanceMeasureOptions, 'detail'> & Fields;
    const isEmpty = [start, end, duration, detail].every((value) => value === undefined);
    const isRefused =
      !isEmpty && hasOptions && (last !== undefined || (start === undefined && end === undefined));
    if (args.length < 1 || isRefused) return original(...args);
    const until = timeOf(end ?? named(last)) ?? (duration === undefined ? now() : undefined);
    return original(name, { start: timeOf(start), end: until, duration, detail });
  });
}
