import { globalNamed, nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';

interface Zoned {
  toPlainDateTime(): unknown;
  toPlainDate(): unknown;
  toPlainTime(): unknown;
}

interface TemporalApi {
  Now: Record<string, (zone?: unknown) => unknown> & { timeZoneId(): string };
  Instant: { fromEpochMilliseconds(ms: number): { toZonedDateTimeISO(zone: unknown): Zoned } };
}

/** Mocks every API that tells the calendar time. `now` gives milliseconds since 1970. */
export function mockDate(now: () => number): void {
  const RealDate = Date;
  const realNow = Date.now;
  const wholeNow = (): number => Math.floor(now());
  patchMethod(Date, 'now', wholeNow);
  patchConstructor<Date>(
    'Date',
    (construct, ...args: unknown[]) => (args.length === 0 ? construct(wholeNow()) : construct(...args)),
    () => new RealDate(wholeNow()).toString(),
  );
  patchConstructor<File>('File', (construct, parts: unknown, name: unknown, options?: FilePropertyBag) =>
    construct(parts, name, {
      type: options?.type,
      endings: options?.endings,
      lastModified: options?.lastModified ?? wholeNow(),
    }),
  );
  mockLastModified(() => new RealDate(wholeNow()), realNow);
  mockDateTimeFormat(wholeNow);
  mockTemporal(wholeNow);
}

/** A document without a `Last-Modified` header reports the current time. */
function mockLastModified(now: () => Date, realNow: () => number): void {
  const prototype = globalNamed<Document>('Document.prototype');
  const native = prototype && nativeAccessor(prototype, 'lastModified');
  patchAccessor(prototype, 'lastModified', {
    get(document) {
      const own = native!.get(document);
      if (Math.abs(Date.parse(own) - realNow()) > 1500) return own;
      const day = now().toLocaleDateString('en-US', { year: 'numeric', month: '2-digit', day: '2-digit' });
      return `${day} ${now().toLocaleTimeString('en-GB')}`;
    },
  });
}

function mockDateTimeFormat(now: () => number): void {
  const { prototype } = Intl.DateTimeFormat;
  const format = nativeAccessor(prototype, 'format');
  patchAccessor(prototype, 'format', {
    get: (formatter) => (date?: Date | number) => format.get(formatter)(date === undefined ? now() : date),
  });
  patchMethod(prototype, 'formatToParts', (_formatter, original, date) =>
    original(date === undefined ? now() : date),
  );
}

function mockTemporal(now: () => number): void {
  const temporal = globalNamed<TemporalApi>('Temporal');
  if (!temporal) return;
  const { Now, Instant } = temporal;
  const zoned = (zone: unknown = Now.timeZoneId()): Zoned =>
    Instant.fromEpochMilliseconds(now()).toZonedDateTimeISO(zone);
  patchMethod(Now, 'instant', () => Instant.fromEpochMilliseconds(now()));
  patchMethod(Now, 'zonedDateTimeISO', (_now, _original, zone) => zoned(zone));
  patchMethod(Now, 'plainDateTimeISO', (_now, _original, zone) => zoned(zone).toPlainDateTime());
  patchMethod(Now, 'plainDateISO', (_now, _original, zone) => zoned(zone).toPlainDate());
  patchMethod(Now, 'plainTimeISO', (_now, _original, zone) => zoned(zone).toPlainTime());
}
