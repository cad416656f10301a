import {
  exampleOf,
  isMapping,
  mistakeAt,
  readFields,
  readValue,
  schemaOf,
  type Field,
  type Mistake,
  type Path,
} from '../options/fields.js';
import { parseOption } from '../options/parse.js';
import { didYouMean } from '../options/suggest.js';
import { BadValue } from '../options/value.js';
import { STEP_NAMES, STEPS, type ReadStep, type Step, type StepName } from '../play/steps/index.js';
import type { StepKind } from '../play/steps/kind.js';
import { phraseOf, QUERY_KEYS } from '../play/steps/target.js';
import { isPoint } from '../play/steps/values.js';

/** A time without a unit is in seconds, but from here on it was probably meant as milliseconds. */
const LEAST_DOUBTFUL_SECONDS = 100;

export const stepList: Field<ReadStep[], Step[]> = {
  schema: stepsSchema(),
  parse(list, path, mistakes) {
    if (!Array.isArray(list)) throw new BadValue('be a list. Start each step with "- "', undefined);
    return list.flatMap((step, index) => readStep(step, [...path, index], mistakes) ?? []);
  },
};

/** The set-up step that `--click` or `--wait-for` stands for. */
export function flagStep(name: 'click' | 'waitFor', typed: string): ReadStep {
  const flag = name === 'click' ? '--click' : '--wait-for';
  const phrase = parseOption(name, { value: { schema: {}, parse: phraseOf }, help: '' }, typed) as ReturnType<
    typeof phraseOf
  >;
  // What looks like a selector is only that here, or `--wait-for video` would pass on the word "Video".
  const target = phrase.mayBePart ? phrase : { selector: phrase.selector, mayBePart: false };
  return { name, given: { target }, path: [name], label: `${flag} "${typed}"`, flag };
}

/** An `eval` step that calls a function, and has its value as the result. */
export function callStep(source: string, args: unknown[], path: Path): ReadStep {
  // The page parses the arguments as JSON, because an object literal would treat "__proto__" differently.
  const values = JSON.stringify(JSON.stringify(args.map((value) => ({ value }))));
  const script = `return JSON.stringify({ value: await ${source}(...JSON.parse(${values}).map(({ value }) => value)) })`;
  return { name: 'eval', given: { script }, path, label: 'evaluate' };
}

export function readStep(step: unknown, path: Path, mistakes: Mistake[]): ReadStep | undefined {
  const [name, ...others] = isMapping(step) ? Object.keys(step) : [];
  if (name === undefined || !isMapping(step)) {
    const advice = (): string =>
      typeof step === 'string' ? didYouMean(step.replace(/[\s:].*/s, ''), STEP_NAMES) : '';
    const rule = 'A step must be a name, a colon, a space and a value, such as "wait: 1s".';
    mistakes.push(mistakeAt(path, false, () => `${rule}${advice()}`));
    return undefined;
  }
  if (!isStepName(name)) {
    const advice = (): string => didYouMean(name, STEP_NAMES) || ` The steps are ${STEP_NAMES.join(', ')}.`;
    mistakes.push(mistakeAt([...path, name], true, () => `There is no step "${name}".${advice()}`));
    return undefined;
  }
  const kind = STEPS[name];
  for (const other of others) {
    const advice = isStepName(other)
      ? `Start "${other}" with its own "- ".`
      : `Put "${other}" inside it, as in ${name}: ${exampleOf(kind.fields)}.`;
    mistakes.push({
      path: [...path, other],
      inKey: true,
      message: `A step does one thing, and this one is "${name}". ${advice}`,
    });
  }
  const given = readArguments(name, kind, step[name], [...path, name], mistakes);
  const conflict = kind.conflict?.(given);
  if (conflict) mistakes.push({ path: [...path, name], inKey: true, message: `${name} ${conflict}.` });
  return {
    name,
    given,
    path,
    label: labelOf(name, step[name]),
    unitWarning: unitWarningOf(name, step[name], given),
  };
}

function unitWarningOf(
  name: string,
  argument: unknown,
  { duration, speed }: ReadStep['given'],
): string | undefined {
  const written = isMapping(argument) ? argument.duration : argument;
  if (Number(written) !== duration || duration < LEAST_DOUBTFUL_SECONDS || speed !== undefined)
    return undefined;
  return `${name} takes ${duration} seconds. Did you mean ${duration}ms? If not, write ${duration}s.`;
}

/** Typed text is left out, because it may be a password. */
export function labelOf(name: string, argument: unknown): string {
  return `${name} ${JSON.stringify(name === 'type' || name === 'fill' ? (argument as { into?: unknown } | null)?.into : argument) ?? ''}`.trim();
}

function readArguments(
  name: string,
  kind: StepKind,
  value: unknown,
  path: Path,
  mistakes: Mistake[],
): Record<string, unknown> {
  if (kind.short && (isPoint(value) || !isMapping(value) || isTarget(value, kind))) {
    return { [kind.short]: readValue(name, kind.fields[kind.short]!, value, path, mistakes) };
  }
  const missing = (kind.required ?? [kind.short!]).filter(
    (field) => !isMapping(value) || value[field] === undefined,
  );
  if (missing.length > 0)
    mistakes.push({
      path,
      inKey: true,
      message: `${name} needs ${missing.join(' and ')}, as in ${name}: ${exampleOf(kind.fields)}.`,
    });
  return isMapping(value) ? readFields(name, kind.fields, value, path, mistakes) : {};
}

/** True if the mapping is a target, and not the step's own fields. */
function isTarget(value: Record<string, unknown>, { short, fields }: StepKind): boolean {
  const keys = Object.keys(value);
  const isOwn = (key: string): boolean => Object.hasOwn(fields, key) && !QUERY_KEYS.includes(key);
  return (
    (short === 'target' || short === 'to') &&
    keys.some((key) => QUERY_KEYS.includes(key)) &&
    !keys.some(isOwn)
  );
}

function isStepName(name: string): name is StepName {
  return Object.hasOwn(STEPS, name);
}

function stepsSchema(): Record<string, unknown> {
  const properties = Object.entries(STEPS).map(([name, { fields, short, required = [short!], help }]) => {
    const forms = [schemaOf(fields, required), ...(short ? [fields[short]!.schema] : [])];
    return [name, { description: help, anyOf: forms }] as const;
  });
  const step = {
    type: 'object',
    properties: Object.fromEntries(properties),
    additionalProperties: false,
    minProperties: 1,
    maxProperties: 1,
  };
  return { type: 'array', items: step };
}
