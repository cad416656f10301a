import { runInNewContext } from 'node:vm';
import { isMapping } from '../../options/fields.js';
import { BadValue, type Value } from '../../options/value.js';
import { RecordingError } from '../../system/errors.js';
import { EXPECT_SECONDS } from './expect.js';
import { kind } from './kind.js';
import { words } from './values.js';

const LONGEST_MATCH_MS = 1000;

type Wanted = string | { pattern: string; flags?: string };

const wanted: Value<Wanted> = {
  schema: {
    anyOf: [
      words.schema,
      {
        type: 'object',
        properties: { pattern: { type: 'string' }, flags: { type: 'string' } },
        required: ['pattern'],
        additionalProperties: false,
      },
    ],
  },
  parse(given) {
    if (!isMapping(given)) return words.parse(given);
    const { pattern, flags = '', ...others } = given;
    if (typeof pattern === 'string' && typeof flags === 'string' && Object.keys(others).length === 0)
      if (compiles(pattern, flags)) return { pattern, flags };
    throw new BadValue("be text, or a regular expression such as { pattern: '/paid$', flags: i }", given);
  },
};

export const EXPECT_PAGE_STEPS = {
  expectPage: kind({
    help: `Fails unless the page has this address or title within ${EXPECT_SECONDS} s`,
    fields: { url: wanted, title: wanted },
    short: 'url',
    required: [],
    conflict: ({ url, title }) => ((url ?? title) === undefined ? 'needs a url or a title' : undefined),
    perform: (context, { url, title }) =>
      context.until(
        async () => {
          const address = await context.ask('address');
          const { inputUrl } = context.page;
          const whole =
            typeof url === 'string' && URL.canParse(url, inputUrl.href) ? new URL(url, inputUrl).href : url;
          // The query is left out, because it may hold a token.
          if (!fits(address, whole)) return `The page is at ${address.replace(/\?[^#]*/, '?…')}.`;
          const shown = title === undefined ? '' : await context.page.title();
          return fits(shown, title) ? undefined : `The page's title is ${JSON.stringify(shown)}.`;
        },
        { pageSeconds: EXPECT_SECONDS },
      ),
  }),
};

function compiles(pattern: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(pattern, flags));
  } catch {
    return false;
  }
}

function fits(text: string, expected: Wanted | undefined): boolean {
  if (typeof expected !== 'object') return (expected ?? text) === text;
  try {
    // Only in a script with a time limit can a pattern that backtracks for ever be stopped.
    const values = { text, expression: new RegExp(expected.pattern, expected.flags) };
    return runInNewContext('expression.test(text)', values, { timeout: LONGEST_MATCH_MS }) as boolean;
  } catch {
    throw new RecordingError('Its pattern takes too long to match. Write a simpler one.');
  }
}
