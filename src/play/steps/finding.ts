import type { Found, Target } from '../../mocks/protocol.js';
import { RecordingError } from '../../system/errors.js';
import { whyNot } from '../selectors.js';
import type { Acting, StepContext } from './context.js';
import { nameOfStep } from './origin.js';
import { writtenForm } from './target.js';
import { whyMissing } from './why-missing.js';

export type Visible = Found & { state: 'visible' };

/** Looks for a target once. */
export async function find(context: StepContext, target: Target): Promise<Found> {
  const found = await context.ask('find', target);
  if (found.state !== 'invalid') return found;
  throw new RecordingError(
    'mayBePart' in target
      ? `It is not a valid CSS selector. Write one that querySelector takes, or for visible text "text=${target.selector}".`
      : 'It holds something that is not a valid CSS selector. Write one that querySelector takes.',
  );
}

/** Why a target cannot be used as it was found. */
export async function whyUnusable(context: StepContext, target: Target, found: Found): Promise<string> {
  return found.state === 'missing' ? whyMissing(context, target) : whyNot(found);
}

/** --click jumps to its element. A scroll would refresh the page ahead of the click, and so change frame 0. */
export function jumpsToTarget({ step }: StepContext): boolean {
  return step.flag === '--click';
}

/** Waits for the target that a step acts on. */
export async function* waitForTarget(context: StepContext, target: Target, toClick = false): Acting<Visible> {
  let found = { state: 'missing' } as Found;
  yield* context.until(async () => {
    if (jumpsToTarget(context)) await context.ask('reveal', target);
    found = await find(context, target);
    const isReady = found.state === 'visible' && !(toClick && found.obstacle);
    return isReady ? undefined : () => whyUnusable(context, target, found);
  });
  // Only the first look counts, because the pointer may then bring up a tooltip with the same words.
  if (!context.found.has(target)) warnOfDoubt(context, target, found as Visible);
  context.found.add(target);
  return found as Visible;
}

function warnOfDoubt(context: StepContext, target: Target, { doubt }: Visible): void {
  if (!doubt) return;
  const query = 'mayBePart' in target ? { text: target.text } : target;
  context.page.warn(
    'ambiguous-target',
    `${nameOfStep(context.step)}: ${writtenForm(target)} matches ${doubt.count} things, and the first was taken. Say which, as in ${writtenForm({ ...query, nth: doubt.nth })}, or with "within", as in { role: row, name: … }.`,
  );
}
