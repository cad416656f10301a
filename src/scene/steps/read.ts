import { didYouMean } from '../../options/suggest.js';
import { isMapping, readFields, readValue, schemaOf, type Mistake, type Path } from '../fields.js';
import { KEYBOARD_STEPS } from './keyboard.js';
import type { StepKind } from './kind.js';
import { LOOK_STEPS } from './looks.js';
import { PAGE_STEPS } from './page.js';
import { POINTER_STEPS } from './pointer.js';
import { SCROLL_STEPS } from './scrolling.js';
import { TOUCH_STEPS } from './touch.js';
import { UPLOAD_STEPS } from './upload.js';

const STEPS = new Map(
  Object.entries({
    ...POINTER_STEPS,
    ...TOUCH_STEPS,
    ...KEYBOARD_STEPS,
    ...UPLOAD_STEPS,
    ...SCROLL_STEPS,
    ...PAGE_STEPS,
    ...LOOK_STEPS,
  }),
);

export const STEP_NAMES = [...STEPS.keys()];

export interface ReadStep {
  name: string;
  kind: StepKind;
  given: Record<string, unknown>;
  path: Path;
  /** The step as it was written, for messages. */
  label: string;
  /** Where it is in its file, such as `demo.yaml:12:5`. */
  place?: string;
  /** `${NAME}` has filled in a part of it. */
  hasSecret?: boolean;
}

export function readSteps(list: unknown, key: string, mistakes: Mistake[]): ReadStep[] {
  if (list === undefined || list === null) return [];
  if (Array.isArray(list)) return list.flatMap((step, index) => readStep(step, [key, index], mistakes) ?? []);
  mistakes.push({ path: [key], message: `${key} must be a list. Start each step with "- ".` });
  return [];
}

/** An `eval` step that calls a function, and has its value as the result. */
export function callStep(source: string, args: unknown[], path: Path): ReadStep {
  // Parsed, because a literal would treat "__proto__" differently.
  const values = JSON.stringify(JSON.stringify(args.map((value) => ({ value }))));
  const script = `return JSON.stringify({ value: await ${source}(...JSON.parse(${values}).map(({ value }) => value)) })`;
  return { name: 'eval', kind: STEPS.get('eval')!, given: { script }, path, label: 'evaluate' };
}

function readStep(step: unknown, path: Path, mistakes: Mistake[]): ReadStep | undefined {
  const [name, ...others] = isMapping(step) ? Object.keys(step) : [];
  if (name === undefined || !isMapping(step)) {
    const advice = typeof step === 'string' ? didYouMean(step.replace(/[\s:].*/s, ''), STEP_NAMES) : '';
    mistakes.push({
      path,
      message: `A step must be a name, a colon, a space and a value, such as "wait: 1s".${advice}`,
    });
    return undefined;
  }
  const kind = STEPS.get(name);
  if (!kind) {
    const advice = didYouMean(name, STEP_NAMES) || ` The steps are ${STEP_NAMES.join(', ')}.`;
    mistakes.push({ path: [...path, name], inKey: true, message: `There is no step "${name}".${advice}` });
    return undefined;
  }
  for (const other of others) {
    const advice = STEPS.has(other)
      ? `Start "${other}" with its own "- ".`
      : `Put "${other}" inside it, as in ${exampleOf(name, kind)}.`;
    mistakes.push({
      path: [...path, other],
      inKey: true,
      message: `A step does one thing, and this one is "${name}". ${advice}`,
    });
  }
  const given = readArguments(name, kind, step[name], [...path, name], mistakes);
  return { name, kind, given, path, label: labelOf(name, step[name]) };
}

/** Typed text is left out, because it may be a password. */
export function labelOf(name: string, argument: unknown): string {
  return `${name} ${JSON.stringify(name === 'type' ? (argument as { into?: unknown } | null)?.into : argument) ?? ''}`.trim();
}

function readArguments(
  name: string,
  kind: StepKind,
  value: unknown,
  path: Path,
  mistakes: Mistake[],
): Record<string, unknown> {
  const isPoint = isMapping(value) && ('x' in value || 'y' in value);
  if (kind.short && (!isMapping(value) || isPoint)) {
    return { [kind.short]: readValue(name, kind.fields[kind.short]!, value, path, mistakes) };
  }
  const missing = (kind.required as string[]).filter(
    (field) => !isMapping(value) || value[field] === undefined,
  );
  if (missing.length > 0)
    mistakes.push({
      path,
      inKey: true,
      message: `${name} needs ${missing.join(' and ')}, as in ${exampleOf(name, kind)}.`,
    });
  return isMapping(value) ? readFields(name, kind.fields, value, path, mistakes) : {};
}

function exampleOf(name: string, { fields }: StepKind): string {
  return `${name}: { ${Object.keys(fields)
    .map((field) => `${field}: …`)
    .join(', ')} }`;
}

export function stepsSchema(): Record<string, unknown> {
  const properties = [...STEPS].map(([name, { fields, required, short, help }]) => {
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
