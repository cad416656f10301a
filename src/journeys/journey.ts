import type { Mistake } from '../options/fields.js';
import { STEPS, type Step } from '../play/steps/index.js';
import { readStep } from '../scene/read-steps.js';
import { UsageError } from '../system/errors.js';

export const MOST_STEPS = 10_000;
/** Longer text is typed faster, so that it takes no longer than this. */
const LONGEST_TYPING_SECONDS = 3;
const USUAL_TYPING_SPEED = 12;

/** Says why something that the other tool did has no step, completing "…, because". */
export class NoStep extends Error {}

/** A step, or in its place a sentence about what has none. `origin` says where the other tool's file has it. */
export type Part = { origin: string } & ({ step: Step } | { leftOut: string });

/** A file that the scene needs. `suffix` follows the scene's name. */
export interface SideFile {
  suffix: string;
  content: string;
  holdsLogin?: boolean;
}

/** What another tool's file does, in the terms of a scene. */
export class Journey {
  /** The scene's keys, but for its steps and side files. */
  readonly head: Record<string, unknown> = {};
  /** By the key of the scene that names them. */
  readonly files = new Map<string, SideFile>();
  readonly parts: Part[] = [];
  /** By value, the name of the variable that stands for it. */
  readonly secrets = new Map<string, string>();
  private origin = '';

  constructor(readonly path: string) {}

  get steps(): Step[] {
    return this.parts.flatMap((part) => ('step' in part ? part.step : []));
  }

  /** Runs `convert`, which adds the steps for one action, or throws `NoStep`. `what` names the action for people. */
  take(origin: string, what: string, convert: () => void): void {
    this.origin = origin;
    try {
      convert();
    } catch (error) {
      // The other tool's fields are not checked one by one, so one of the wrong kind shows here.
      if (error instanceof TypeError)
        throw new UsageError(
          `${this.path}, ${origin} is damaged: a field is missing or of the wrong kind. Record it again.`,
          { cause: error },
        );
      if (!(error instanceof NoStep)) throw error;
      this.leaveOut(what, error.message);
    }
    if (this.parts.length > MOST_STEPS)
      throw new UsageError(
        `${this.path} has more than the limit of ${MOST_STEPS} steps. Record a shorter journey.`,
      );
  }

  leaveOut(what: string, reason: string): void {
    const leftOut = `${what} is left out, because ${reason}.`.replace(/[\s\p{Cc}]+/gu, ' ');
    this.parts.push({ origin: this.origin, leftOut });
  }

  add(given: Step, index = this.parts.length): void {
    // This drops the fields that are undefined.
    const step = JSON.parse(JSON.stringify(given)) as Step;
    const mistakes: Mistake[] = [];
    readStep(step, [], mistakes);
    if (mistakes[0]) throw new NoStep(mistakes[0].message.replace(/\.$/, ''));
    this.parts.splice(index, 0, { origin: this.origin, step });
  }

  /** Gives the viewer time to see the page as it is, unless the last step has. */
  pause(seconds: number): void {
    const last = this.parts.findLast((part) => 'step' in part);
    if (!last || !('wait' in last.step)) this.add({ wait: `${seconds}s` });
  }

  /** Loads a page: the first as the input, and any other by a step. */
  visit(url: URL): void {
    const { input } = this.head;
    if (url.password) this.keepSecret(decodeURIComponent(url.password), 'SITE_PASSWORD');
    if (typeof input === 'string') {
      const isNear =
        /^https?:/.test(url.href) && new URL(input).origin === url.origin && !url.pathname.startsWith('//');
      this.pause(0.8);
      this.add({ goto: isNear ? url.pathname + url.search + url.hash : url.href });
    } else if (this.files.has('input')) this.add({ goto: url.href });
    else this.head.input = url.href;
    this.pause(0.5);
  }

  get hasInput(): boolean {
    return 'input' in this.head || this.files.has('input');
  }

  keepSecret(value: string, name = 'PASSWORD'): void {
    if (value === '' || this.secrets.has(value)) return;
    const taken = new Set(this.secrets.values());
    let number = 1;
    while (taken.has(number === 1 ? name : `${name}_${number}`)) number++;
    this.secrets.set(value, number === 1 ? name : `${name}_${number}`);
  }
}

/** About how long these parts take. */
export function secondsOf(parts: Part[]): number {
  const read = parts.flatMap((part) => ('step' in part ? (readStep(part.step, [], []) ?? []) : []));
  return read.reduce(
    (sum, { name, given }) => sum + (STEPS[name].seconds?.(given, USUAL_TYPING_SPEED) ?? 0),
    0,
  );
}

export function speedFor({ length }: string): number | undefined {
  const speed = Math.min(10_000, Math.ceil(length / LONGEST_TYPING_SECONDS));
  return speed > USUAL_TYPING_SPEED ? speed : undefined;
}

export function textIn(value: unknown): string {
  if (typeof value !== 'string') throw new TypeError('Expected text');
  return value;
}

export function numberIn(value: unknown): number {
  if (typeof value !== 'number') throw new TypeError('Expected a number');
  return value;
}

/** A script for `eval` that waits until an expression is true. */
export function waitingScript(expression: string): string {
  return `while (!(await (${expression}))) await new Promise(requestAnimationFrame)`;
}
