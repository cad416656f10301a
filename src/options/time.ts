import { date } from './date-value.js';
import { positiveTime, rate, time, timezone } from './time-values.js';
import { decimal, integer, option, switchOption, text, type OptionGroup } from './value.js';

export const TIME = {
  duration: option(positiveTime, 'time', "length of the output (default: 5s, or an SVG's own length)", {
    short: 'd',
  }),
  start: option(time, 'time', 'play this much of the page before recording'),
  until: option(text, 'selector', 'stop when this appears; --duration is then the cap'),
  seamless: switchOption('fade back to the first frame at the end, so that a loop has no jump'),
  fps: option(rate, 'rate', 'frames per second: 30, 29.97 or 30000/1001', { default: 30 }),
  speed: option(decimal(0.01, 1000), 'factor', '2 is twice as fast, 0.5 slow motion', { default: 1 }),
  refresh: option(decimal(1, 1000), 'hz', 'how often the page is refreshed', { default: 60 }),
  date: option(date, 'date', 'the date at which the page starts (default: now)'),
  timezone: option(timezone, 'zone', "the page's time zone, such as Europe/Paris"),
  seed: option(integer(0, 2 ** 32 - 1), 'number', 'seed for Math.random and crypto randomness'),
} satisfies OptionGroup;
