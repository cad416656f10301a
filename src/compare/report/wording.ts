import type { DifferenceRange, Report } from '../types.js';

/** The verdict in one sentence. */
export function headlineOf({ passed, sides: [a, b], frames }: Report): string {
  const differing = frames.filter(({ difference }) => difference > 0).length;
  if (passed)
    return `${a!.name} and ${b!.name} match in ${frames.length > 1 ? 'all ' : ''}${counted(frames.length)}`;
  return `${a!.name} and ${b!.name} differ in ${differing} of ${counted(frames.length)}`;
}

export function whenOf({ firstFrame, lastFrame, start, end }: DifferenceRange): string {
  if (firstFrame === lastFrame) return `frame ${firstFrame} (${start.toFixed(2)} s)`;
  return `frames ${firstFrame}-${lastFrame} (${start.toFixed(2)}-${end.toFixed(2)} s)`;
}

export function whatOf({ kind, region, shift }: DifferenceRange, { sides: [a, b] }: Report): string {
  if (kind === 'size')
    return `${a!.name} is ${a!.width}x${a!.height} and ${b!.name} is ${b!.width}x${b!.height}`;
  if (kind === 'length') return `${a!.name} has ${counted(a!.frames)} and ${b!.name} has ${b!.frames}`;
  const place = `${region.width}x${region.height} at ${region.x},${region.y}`;
  if (!shift) return place;
  const amount = `${counted(Math.abs(shift.frames))} (${Math.round(Math.abs(shift.seconds) * 1000)} ms)`;
  const roughly = Number.isInteger(shift.frames) ? '' : 'about ';
  return `${place}, only a shift in time: ${b!.name} is ${roughly}${amount} ${shift.frames > 0 ? 'late' : 'early'}`;
}

export function counted(frames: number): string {
  return `${frames} frame${frames === 1 ? '' : 's'}`;
}
