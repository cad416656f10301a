import { BadValue, type Value } from './value.js';

export interface Moment {
  /** Milliseconds since 1970, reading a date that names no offset as UTC. */
  milliseconds: number;
  /** The date names no offset, so it is a local time in the page's time zone. */
  isLocal: boolean;
}

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;

export const date: Value<Moment, Date | string> = {
  schema: { type: 'string' },
  parse(given) {
    if (given instanceof Date && !Number.isNaN(given.getTime())) {
      return { milliseconds: given.getTime(), isLocal: false };
    }
    const [, day, clock = '00:00', offset] = ISO_DATE.exec(String(given).trim().toUpperCase()) ?? [];
    const milliseconds = Date.parse(`${day}T${clock}${offset ?? 'Z'}`);
    // Date.parse rolls 30 February over into March.
    if (Number.isNaN(milliseconds) || !new Date(`${day}T00:00Z`).toISOString().startsWith(day ?? '')) {
      throw new BadValue('be a date such as 2030-01-31, 2030-01-31T09:00 or 2030-01-31T09:00:00Z', given);
    }
    return { milliseconds, isLocal: offset === undefined };
  },
};

/** Milliseconds since 1970. Without `timeZone`, a local moment is in this machine's zone. */
export function instantOf({ milliseconds, isLocal }: Moment, timeZone: string | undefined): number {
  if (!isLocal) return milliseconds;
  // The second round corrects for a change of offset between the guess and the answer.
  const guess = milliseconds - offsetAt(milliseconds, timeZone);
  return milliseconds - offsetAt(guess, timeZone);
}

function offsetAt(instant: number, timeZone: string | undefined): number {
  const name = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(instant);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/.exec(name) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
