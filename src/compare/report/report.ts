import { BROWSER_TITLES } from '../../options/browsers.js';
import type { CompareSettings } from '../../options/compare.js';
import { instantOf } from '../../options/date-value.js';
import type { Request } from '../../play/request.js';
import type { Run } from '../../play/run.js';
import { perSecond } from '../../system/rate.js';
import type { Side } from '../side.js';
import type { ComparedFrame, ComparedSide, Report } from '../types.js';
import { REPORT_FORMAT } from './files.js';
import { shortened } from './wording.js';

const LONGEST_NAME = 48;

/** The place of a comparison in an index of many. */
export interface Listing {
  title: string;
  /** The baseline's folder once it is renewed, and the command that does so. */
  renewal?: { place: string; command: string };
}

/** One call of `compare`. */
export interface Task {
  run: Run;
  requests: Request[];
  /** True if the sides are two inputs or scenes, rather than one input in two browsers. */
  hasTwoInputs: boolean;
  comparison: CompareSettings;
  listing: Listing | undefined;
  redact: (text: string) => string;
  asWritten: (text: string) => string;
}

type Results = Pick<
  Report,
  'passed' | 'sides' | 'frames' | 'ranges' | 'pictures' | 'oddOneOut' | 'baseline' | 'advice'
>;

export function reportOf(
  { requests, comparison, run, redact }: Task,
  { passed, sides, frames, ranges, pictures, oddOneOut, baseline, advice }: Results,
): Report {
  const { fps, date, timezone, seed } = requests[0]!.settings;
  const differing = frames.filter(({ difference }) => difference > 0);
  const worse = (one: ComparedFrame, other: ComparedFrame): ComparedFrame =>
    other.difference > one.difference ? other : one;
  const warnings = run.job.warnings.map(({ code, message }) => ({ code, message: redact(message) }));
  return {
    ...REPORT_FORMAT,
    passed,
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
      role: range.role && redact(range.role),
      cause: range.cause && { ...range.cause, values: range.cause.values.map(redact) as [string, string] },
    })),
    frames,
    warnings: warnings.map(({ message }) => message),
    warningDetails: warnings,
    pictures,
    baseline,
    advice,
  };
}

export function factsOf({ facts }: Side, redact: Task['redact']): Side['facts'] {
  return { ...facts, input: redact(facts.input), title: redact(facts.title) };
}

export function sceneOf({ file }: Request, redact: Task['redact']): string | null {
  return file === undefined ? null : redact(file);
}

/** The shortest names that tell the sides apart. */
export function namesOf(
  sides: Array<Side['facts'] & Pick<ComparedSide, 'scene'>>,
  hasBaseline: boolean,
): string[] {
  if (hasBaseline) return ['Baseline', 'Current'].slice(-sides.length);
  const choices = [
    sides.map(({ browser }) => BROWSER_TITLES[browser]),
    shortened(
      sides.map(({ scene, input }) => scene ?? input),
      LONGEST_NAME,
    ),
  ];
  return choices.find((names) => new Set(names).size === names.length) ?? ['First', 'Second'];
}
