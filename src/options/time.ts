import { date } from './date-value.js';
import { positiveTime, rate, time, timezone } from './time-values.js';
import { decimal, integer, text, type OptionGroup } from './value.js';

export const TIME = {
  duration: {
    value: positiveTime,
    short: 'd',
    argument: 'time',
    help: "length of the output (default: 5s, or an SVG's own length)",
  },
  start: { value: time, argument: 'time', help: 'play this much of the page before recording' },
  until: { value: text, argument: 'selector', help: 'stop when this appears; --duration is then the cap' },
  fps: { value: rate, argument: 'rate', default: 30, help: 'frames per second: 30, 29.97 or 30000/1001' },
  speed: {
    value: decimal(0.01, 1000),
    argument: 'factor',
    default: 1,
    help: '2 is twice as fast, 0.5 slow motion',
  },
  refresh: { value: decimal(1, 1000), argument: 'hz', default: 60, help: 'how often the page is refreshed' },
  date: { value: date, argument: 'date', help: 'the date at which the page starts (default: now)' },
  timezone: { value: timezone, argument: 'zone', help: "the page's time zone, such as Europe/Paris" },
  seed: {
    value: integer(0, 2 ** 32 - 1),
    argument: 'number',
    help: 'seed for Math.random and crypto randomness',
  },
} satisfies OptionGroup;
