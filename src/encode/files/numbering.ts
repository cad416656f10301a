import { basename } from 'node:path';
import { UsageError } from '../../system/errors.js';

/** The pattern of a PNG sequence's file names, as in `frame-%04d.png`. */
export interface Numbering {
  before: string;
  digits: number;
  after: string;
}

/** `%d`, `%4d` or `%04d`. The `%20d` of `my%20demo.png` is none. */
function placesIn(name: string): RegExpExecArray[] {
  return [...name.matchAll(/%%|%(0?\d?)d/g)].filter(([match]) => match !== '%%');
}

export function hasNumbering(output: string): boolean {
  return placesIn(basename(output)).length > 0;
}

export function readNumbering(output: string): Numbering {
  const name = basename(output);
  const places = placesIn(name);
  const [place] = places;
  if (!place || places.length > 1) {
    throw new UsageError(
      `The output "${output}" needs one place for the frame number in its name, as in frames/%04d.png. ` +
        'For one animated file, use .apng.',
    );
  }
  return {
    before: name.slice(0, place.index).replaceAll('%%', '%'),
    digits: Number(place[1]),
    after: name.slice(place.index + place[0].length).replaceAll('%%', '%'),
  };
}

export function nameOfFrame({ before, digits, after }: Numbering, index: number): string {
  return before + String(index).padStart(digits, '0') + after;
}

/** The frame number in `name`, or undefined if the name does not fit the pattern. */
export function frameOfName(numbering: Numbering, name: string): number | undefined {
  const index = Number(name.slice(numbering.before.length, -numbering.after.length));
  return Number.isInteger(index) && index >= 0 && nameOfFrame(numbering, index) === name ? index : undefined;
}
