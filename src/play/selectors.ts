import type { ClockedPage } from '../clocked-page/index.js';
import type { Located, Target } from '../mocks/protocol.js';
import { UsageError } from '../system/errors.js';
import { writtenForm } from './steps/target.js';

export function whyNot(located: Located): string {
  if (located.state === 'visible') return `It cannot be clicked, because ${located.obstacle}.`;
  return located.state === 'hidden'
    ? 'It is in the page, but not visible.'
    : 'Nothing in the page matches it; check its spelling.';
}

/** Only a browser knows which selectors it takes, so this is the earliest that they can be checked. */
export async function checkSelectors(
  page: ClockedPage,
  flag: string,
  selectors: Array<string | undefined>,
): Promise<void> {
  for (const selector of selectors.filter((each) => each !== undefined)) {
    const { state } = await page.ask(`checking "${selector}"`, 'locate', selector, false);
    if (state === 'invalid')
      throw new UsageError(`${flag} must be a CSS selector, got ${JSON.stringify(selector)}`);
  }
}

export async function checkTarget(page: ClockedPage, flag: string, target: Target): Promise<void> {
  const { state } = await page.ask(`checking ${flag}`, 'find', target);
  if (state === 'invalid')
    throw new UsageError(`${flag} must be a CSS selector or visible text, got ${writtenForm(target)}`);
}

/** After the last frame, names the selectors and globs that have had no effect. */
export async function warnOfUnmatched(page: ClockedPage, unseenUntil: string | undefined): Promise<void> {
  if (unseenUntil)
    page.warn(
      'until-not-reached',
      `--until "${unseenUntil}" did not appear. Raise --duration to wait longer.`,
    );
  page.warnOfLeftovers();
  await page.redaction?.warnOfUnmatched();
  for (const selector of await page.ask('after the last frame', 'unmatchedHides'))
    page.warn('no-match', `--hide "${selector}" matched nothing.`);
}
