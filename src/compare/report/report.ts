import { BROWSER_TITLES } from '../../options/browsers.js';
import type { CompareSettings } from '../../options/compare.js';
import { instantOf } from '../../options/date-value.js';
import type { Request } from '../../play/request.js';
import type { Run } from '../../play/run.js';
import { perSecond } from '../../system/rate.js';
import type { Side } from '../side.js';
import type { ComparedFrame, Report } from '../types.js';
import { REPORT_FORMAT } from './folder.js';

/** One call of `compare`. */
export interface Task {
  run: Run;
  requests: Request[];
  /** True if the sides are two inputs or scenes, rather than one input in two browsers. */
  hasTwoInputs: boolean;
  comparison: CompareSettings;
  redact: (text: string) => string;
  asWritten: (text: string) => string;
}

type Results = Pick<Report, 'sides' | 'frames' | 'ranges' | 'pictures' | 'oddOneOut'>;

export function reportOf(
  { requests, comparison, run, redact }: Task,
  { sides, frames, ranges, pictures, oddOneOut }: Results,
): Report {
  const { fps, date, timezone, seed } = requests[0]!.settings;
  const differing = frames.filter(({ difference }) => difference > 0);
  const worse = (one: ComparedFrame, other: ComparedFrame): ComparedFrame =>
    other.difference > one.difference ? other : one;
  const warnings = run.job.warnings.map(({ code, message }) => ({ code, message: redact(message) }));
  return {
    ...REPORT_FORMAT,
    passed: differing.length === 0,
    firstDifference: differing[0]?.index ?? null,
    worstFrame: differing.length > 0 ? differing.reduce(worse).index : null,
    oddOneOut,
    judging: new Set(sides.map(({ browser }) => browser)).size > 1 ? 'lenient' : 'strict',
    threshold: comparison.threshold,
    ignore: comparison.ignore.map(redact),
    fps: perSecond(fps),
    date: new Date(instantOf(date!, timezone)).toISOString(),
    seed: seed!,
    sides,
    ranges: ranges.map((range) => ({
      ...range,
      element: range.element && redact(range.element),
      cause: range.cause && { ...range.cause, values: range.cause.values.map(redact) as [string, string] },
    })),
    frames,
    warnings: warnings.map(({ message }) => message),
    warningDetails: warnings,
    pictures,
  };
}

export function factsOf({ facts }: Side, redact: Task['redact']): Side['facts'] {
  return { ...facts, input: redact(facts.input), title: redact(facts.title) };
}

/** The shortest names that tell the sides apart. */
export function namesOf(sides: Array<Side['facts']>, hasBaseline: boolean): string[] {
  if (hasBaseline) return ['Baseline', 'Current'];
  const choices = [sides.map(({ browser }) => BROWSER_TITLES[browser]), sides.map(({ input }) => input)];
  return choices.find((names) => new Set(names).size === names.length) ?? ['First', 'Second'];
}
