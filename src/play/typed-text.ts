import type { ReadStep } from './steps/index.js';

/** These leave the focus where it is. */
const PAUSES = ['wait', 'caption', 'zoom', 'highlight', 'screenshot', 'say', 'chapter', 'waitFor', 'expect'];

/** All the text of the run of typing that `step` is a part of. A scene may type one address in several steps. */
export function typedAround(step: ReadStep, steps: ReadStep[]): string {
  const all = steps.includes(step) ? steps : [step];
  const goesOn = ({ name, given }: ReadStep): boolean =>
    PAUSES.includes(name) || (name === 'type' && !given.into && !given.replace);
  const types = ({ name }: ReadStep): boolean => name === 'type' || name === 'fill';
  const at = all.indexOf(step);
  const first = Math.max(
    0,
    all.findLastIndex((each, index) => index <= at && !goesOn(each)),
  );
  const end = all.findIndex((each, index) => index > at && !goesOn(each));
  const isUnderWay =
    all.slice(first, at + 1).some(types) && all.slice(at, end < 0 ? undefined : end).some(types);
  const run = isUnderWay ? all.slice(first, end < 0 ? undefined : end).filter(types) : [];
  // A tab moves on to the next field.
  return run.map(({ given }) => String(given.text).replaceAll('\t', '\n')).join('');
}
