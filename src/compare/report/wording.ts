import type { Cause, DifferenceRange, Report } from '../types.js';

const LONGEST_SELECTOR = 80;

export function headlineOf({ passed, sides, frames, oddOneOut }: Report): string {
  const differing = frames.filter(({ difference }) => difference > 0).length;
  const listOf = (names: string[]): string => `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  const names = sides.map(({ name }) => name);
  if (sides.length === 1) return `A new recording of ${counted(frames.length)}`;
  if (passed) return `${listOf(names)} match in ${frames.length > 1 ? 'all ' : ''}${counted(frames.length)}`;
  const who = oddOneOut
    ? `${oddOneOut} differs from ${listOf(names.filter((name) => name !== oddOneOut))}`
    : `${listOf(names)} differ`;
  return `${who} in ${differing} of ${counted(frames.length)}`;
}

export function rangeLines(report: Report, most: number): string[] {
  const { ranges } = report;
  const lines = ranges.slice(0, most).map((range) => {
    const element = range.element ? `${whoOf(range, LONGEST_SELECTOR)}, ` : '';
    return `${whenOf(range)}: ${element}${whatOf(range, report)}`;
  });
  return ranges.length > most ? [...lines, `and ${ranges.length - most} more`] : lines;
}

/** Of a long selector the end is kept, which is the element itself. */
export function whoOf({ element, role, alike }: DifferenceRange, longest = Infinity): string {
  if (!element) return '';
  const selector = element.length > longest ? `…${element.slice(-longest)}` : element;
  return `${role ? `${role} (${selector})` : selector}${alike > 0 ? ` and ${alike} more like it` : ''}`;
}

/** Cuts names to about `most` characters, around the place where they begin to differ. */
export function shortened(names: string[], most: number): string[] {
  const lists = names.map((name) => [...name]);
  const longest = Math.max(...lists.map(({ length }) => length));
  if (longest <= most) return names;
  const parting = lists[0]!.findIndex((character, place) => lists.some((list) => list[place] !== character));
  const same = parting < 0 ? lists[0]!.length : parting;
  const start = Math.max(0, Math.min(same - Math.floor(most / 3), longest - most + 1));
  return lists.map((list) => {
    const kept = [...(start > 0 ? ['…'] : []), ...list.slice(start)];
    return (kept.length > most ? [...kept.slice(0, most - 1), '…'] : kept).join('');
  });
}

export function whenOf({ firstFrame, lastFrame, start, end }: DifferenceRange): string {
  if (firstFrame === lastFrame) return `frame ${firstFrame} (${start.toFixed(2)} s)`;
  return `frames ${firstFrame}-${lastFrame} (${start.toFixed(2)}-${end.toFixed(2)} s)`;
}

export function whatOf({ kind, region, shift, cause, sides }: DifferenceRange, report: Report): string {
  const [a, b] = sides.map((place) => report.sides[place]);
  if (kind === 'size')
    return `${a!.name} is ${a!.width}x${a!.height} and ${b!.name} is ${b!.width}x${b!.height}`;
  if (kind === 'length') return `${a!.name} has ${counted(a!.frames)} and ${b!.name} has ${b!.frames}`;
  const place = `${region.width}x${region.height} at ${region.x},${region.y}${report.sides.length > 2 ? `, between ${a!.name} and ${b!.name}` : ''}`;
  const why = cause ? causeOf(cause, a!.name, b!.name, Boolean(report.baseline)) : undefined;
  if (!shift) return why ? `${place}: ${why}` : place;
  const amount = `${counted(Math.abs(shift.frames))} (${Math.round(Math.abs(shift.seconds) * 1000)} ms)`;
  const isTiming = /^(animation|transition)$/.test(cause?.property ?? '');
  const roughly = Number.isInteger(shift.frames) ? '' : 'about ';
  return `${place}, only a shift in time: ${b!.name} is ${roughly}${amount} ${shift.frames > 0 ? 'late' : 'early'}${isTiming ? `, as ${why}` : ''}`;
}

function causeOf(
  { kind, property, values }: Cause,
  first: string,
  second: string,
  hasBaseline: boolean,
): string {
  if (kind === 'text' && hasBaseline) return `the text has changed to ${JSON.stringify(values[1])}`;
  if (kind === 'element') return `it is missing in ${values[0] === 'missing' ? first : second}`;
  const [one, other] = kind === 'text' ? values.map((text) => JSON.stringify(text)) : values;
  return `${property ?? `the ${kind}`} is ${one} in ${first} and ${other} in ${second}`;
}

export function counted(frames: number): string {
  return `${frames} frame${frames === 1 ? '' : 's'}`;
}
