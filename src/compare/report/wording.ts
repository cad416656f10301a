import type { Cause, DifferenceRange, Report } from '../types.js';

const LONGEST_SELECTOR = 80;

export function headlineOf({ passed, sides, frames, oddOneOut }: Report): string {
  const differing = frames.filter(({ difference }) => difference > 0).length;
  const listOf = (names: string[]): string => `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  const names = sides.map(({ name }) => name);
  if (passed) return `${listOf(names)} match in ${frames.length > 1 ? 'all ' : ''}${counted(frames.length)}`;
  const who = oddOneOut
    ? `${oddOneOut} differs from ${listOf(names.filter((name) => name !== oddOneOut))}`
    : `${listOf(names)} differ`;
  return `${who} in ${differing} of ${counted(frames.length)}`;
}

export function rangeLines(report: Report, most: number): string[] {
  const { ranges } = report;
  const lines = ranges.slice(0, most).map((range) => {
    const element = range.element ? `${range.element.slice(-LONGEST_SELECTOR)}, ` : '';
    return `${whenOf(range)}: ${element}${whatOf(range, report)}`;
  });
  return ranges.length > most ? [...lines, `and ${ranges.length - most} more`] : lines;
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
  if (!shift) return cause ? `${place}: ${causeOf(cause, a!.name, b!.name)}` : place;
  const amount = `${counted(Math.abs(shift.frames))} (${Math.round(Math.abs(shift.seconds) * 1000)} ms)`;
  const roughly = Number.isInteger(shift.frames) ? '' : 'about ';
  return `${place}, only a shift in time: ${b!.name} is ${roughly}${amount} ${shift.frames > 0 ? 'late' : 'early'}`;
}

function causeOf({ kind, property, values }: Cause, first: string, second: string): string {
  if (kind === 'element') return `it is missing in ${values[0] === 'missing' ? first : second}`;
  const [one, other] = kind === 'text' ? values.map((text) => JSON.stringify(text)) : values;
  return `${property ?? `the ${kind}`} is ${one} in ${first} and ${other} in ${second}`;
}

export function counted(frames: number): string {
  return `${frames} frame${frames === 1 ? '' : 's'}`;
}
