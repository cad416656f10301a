import { perSecond, type Rate } from '../system/rate.js';
import { BadValue, readDecimal, textOfForm, type Value } from './value.js';

const LONGEST_SECONDS = 24 * 60 * 60;
const TIME_FORMS = 'be a time such as 2.5, 2.5s, 250ms or 1:30';

/** Seconds, or text such as `2.5s`, `250ms` or `1:30`. */
type Time = number | string;

/** A span of time from 0 to 24 hours, in seconds. */
export const time: Value<number, Time> = {
  schema: { type: ['number', 'string'], minimum: 0 },
  parse(given) {
    const seconds = readSeconds(given);
    if (Number.isNaN(seconds)) throw new BadValue(TIME_FORMS, given);
    if (seconds < 0 || seconds > LONGEST_SECONDS) throw new BadValue('be between 0 and 24 hours', given);
    return seconds;
  },
};

export const positiveTime: Value<number, Time> = {
  schema: time.schema,
  parse(given) {
    const seconds = time.parse(given);
    if (seconds === 0) throw new BadValue('be longer than 0', given);
    return seconds;
  },
};

function readSeconds(given: unknown): number {
  if (typeof given !== 'string') return readDecimal(given);
  const typed = given.trim().toLowerCase();
  const clock = /^(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]?\d(?:[.,]\d+)?)$/.exec(typed);
  if (clock)
    return Number(clock[1] ?? 0) * 3600 + Number(clock[2]) * 60 + Number(clock[3]?.replace(',', '.'));
  const [, amount, unit] = /^([^a-z\s]*)\s*(ms|s|)$/.exec(typed) ?? [];
  return readDecimal(amount) / (unit === 'ms' ? 1000 : 1);
}

/** Frames per second: `30`, `29.97` or `30000/1001`. */
export const rate: Value<Rate, number | string> = {
  schema: { type: ['number', 'string'], minimum: 1, maximum: 240 },
  parse(given) {
    const fraction = typeof given === 'string' ? /^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(given) : null;
    const [numerator, denominator] = fraction
      ? [Number(fraction[1]), Number(fraction[2])]
      : asFraction(readDecimal(given));
    const fps = perSecond({ numerator, denominator });
    if (!(fps >= 1 && fps <= 240)) throw new BadValue('be between 1 and 240', given);
    const divisor = greatestCommonDivisor(numerator, denominator);
    return { numerator: numerator / divisor, denominator: denominator / divisor };
  },
};

function asFraction(fps: number): [number, number] {
  // Code that passes 30000 / 1001 as a number means that fraction.
  const denominator = Math.abs(fps * 1001 - Math.round(fps * 1001)) < 1e-9 ? 1001 : 10_000;
  return [Math.round(fps * denominator), denominator];
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

export const timezone = textOfForm('be a time zone name such as UTC or Europe/Paris', (timeZone) => {
  try {
    if (!/^[a-z]/i.test(timeZone)) return undefined;
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
});
