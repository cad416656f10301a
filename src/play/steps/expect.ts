import type { Expectation, Target } from '../../mocks/protocol.js';
import { integer, toggle } from '../../options/value.js';
import type { Problem, StepContext } from './context.js';
import { find, whyUnusable } from './finding.js';
import { kind } from './kind.js';
import { target } from './target.js';
import { words } from './values.js';

export const EXPECT_SECONDS = 5;

interface Expected extends Expectation {
  target: Target;
  count?: number;
  hidden?: boolean;
}

export const EXPECT_STEPS = {
  expect: kind({
    help: `Fails unless a target is visible, or is as described, within ${EXPECT_SECONDS} s`,
    fields: {
      target,
      text: words,
      exact: toggle,
      value: words,
      checked: toggle,
      count: integer(0, 1e6),
      hidden: toggle,
    },
    short: 'target',
    conflict({ text, exact, value, checked, count, hidden }) {
      const describes = [text, value, checked].some((each) => each !== undefined);
      if (exact !== undefined && text === undefined)
        return 'has "exact" without a text. For the target, put it inside that';
      if (hidden !== undefined && count !== undefined) return 'takes hidden or count, not both';
      return describes && (hidden || count === 0)
        ? 'cannot check the text or the state of what is hidden'
        : undefined;
    },
    perform: (context, given) =>
      context.until(() => differenceFrom(context, given), { pageSeconds: EXPECT_SECONDS }),
  }),
};

async function differenceFrom(
  context: StepContext,
  { target, count: wanted, hidden, ...expectation }: Expected,
): Promise<Problem> {
  const found = await find(context, target);
  if (hidden) return found.state === 'visible' ? 'It should be hidden, but is visible.' : undefined;
  const { count, difference } = await context.ask('inspect', target, expectation);
  if (wanted === undefined) return count === 0 ? () => whyUnusable(context, target, found) : difference;
  if (count === wanted) return difference;
  return `There should be ${wanted} of it, but there ${count === 1 ? 'is' : 'are'} ${count}.`;
}
