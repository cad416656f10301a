import { scheduleSmil, type Schedule } from '../smil/timing.js';
import { SMIL_ELEMENTS } from '../smil/smil.js';

/** SMIL cannot be paused from markup, so it is slowed by this factor instead. */
const SLOWDOWN = 1e6;
const TIME = 'var(--pagereel-time)';
const SCHEDULED_AHEAD_MS = 60_000;

/** No script can reach into an SVG that is shown as an image. This writes a copy that stands still at a given time. */
export class FrozenSvg {
  private readonly document: Document;
  private readonly animators: Element[];
  private readonly originals: Element[];
  private readonly style: Element;
  private schedule = { horizon: -1, schedules: [] as Schedule[] };

  constructor(markup: string) {
    this.document = new DOMParser().parseFromString(markup, 'image/svg+xml');
    const root = this.document.documentElement;
    if (this.document.querySelector('parsererror')) throw new Error('it is not well-formed');
    const shift = (css: string): string => shiftDelays(css, markup);
    for (const style of root.querySelectorAll('style')) style.textContent = shift(style.textContent);
    for (const element of this.document.querySelectorAll('[style*=animation]'))
      element.setAttribute('style', shift(element.getAttribute('style')!));
    this.style = root.appendChild(this.document.createElementNS(root.namespaceURI, 'style'));
    this.animators = [...root.querySelectorAll(SMIL_ELEMENTS)];
    this.originals = this.animators.map((element) => element.cloneNode() as Element);
  }

  at(time: number): string {
    this.style.textContent = `@layer { :root { --pagereel-time: ${time}ms } *, ::before, ::after, ::marker { animation-delay: calc(0s - ${TIME}); animation-play-state: paused !important } }`;
    if (time > this.schedule.horizon) {
      const horizon = 2 * time + SCHEDULED_AHEAD_MS;
      this.schedule = { horizon, schedules: scheduleSmil(this.originals, horizon) };
    }
    this.animators.forEach((element, index) => freeze(element, this.schedule.schedules[index]!, time));
    return new XMLSerializer().serializeToString(this.document.documentElement);
  }
}

function freeze(element: Element, { simple, intervals }: Schedule, time: number): void {
  const interval = intervals.findLast(({ begin }) => begin <= time + 1e-3);
  const hasEnded = interval !== undefined && time >= interval.end - 1e-3;
  for (const name of ['end', 'min', 'max', 'repeatDur', 'dur']) element.removeAttribute(name);
  if (!interval || (hasEnded && element.getAttribute('fill') !== 'freeze'))
    return element.setAttribute('begin', 'indefinite');

  const played = hasEnded ? interval.end - interval.begin - 0.01 : time - interval.begin + 0.002;
  // Keep the order of the begin times, because the animation that began last takes priority.
  const ago = (time - interval.begin + 1) * SLOWDOWN;
  const hours = (ms: number): string => `${(ms / 3_600_000).toFixed(9)}h`;
  element.setAttribute('begin', `-${hours(ago)}`);
  element.setAttribute('repeatCount', 'indefinite');
  if (simple < Infinity) element.setAttribute('dur', hours((simple * ago) / played));
}

/** Subtracts the current time from every animation delay, so that a paused animation shows that time. */
function shiftDelays(css: string, markup: string): string {
  return css.replace(
    /(?<![\w-])(?:-webkit-)?animation(-delay)?\s*:\s*([^;}!]+)(!\s*important)?/gi,
    (declaration, isDelay, value: string, important = '') => {
      const delays = (isDelay ? value : delaysOfShorthand(value, markup)).split(/,(?![^(]*\))/);
      const shifted = delays.map(
        (delay) => `calc(${delay.trim().replace(/^(0|initial|unset|)$/, '0s')} - ${TIME})`,
      );
      return `${declaration};animation-delay:${shifted.join(',')}${important}`;
    },
  );
}

function delaysOfShorthand(value: string, markup: string): string {
  // Replace each variable that holds a time by a unique marker time, so that the browser can parse the shorthand.
  const variables: string[] = [];
  const concrete = value.replace(
    /var\(\s*(--[\w-]+)\s*(?:,([^()]*))?\)/g,
    (variable, name: string, fallback = '') => {
      const declared = new RegExp(`${name}\\s*:\\s*([^;}"']+)`).exec(markup)?.[1] ?? String(fallback);
      return /^\s*-?[\d.]+m?s\s*$/.test(declared) ? `${90_000 + variables.push(variable)}s` : declared;
    },
  );
  const { style } = document.createElementNS('http://www.w3.org/2000/svg', 'g');
  style.animation = concrete;
  return style.animationDelay.replace(
    /\b900(\d\d)s/g,
    (_, number: string) => variables[Number(number) - 1] ?? '0s',
  );
}
