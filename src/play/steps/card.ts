import { resolveInput } from '../../clocked-page/index.js';
import { positiveTime } from '../../options/time-values.js';
import { text } from '../../options/value.js';
import { messageOf } from '../../system/errors.js';
import { kind } from './kind.js';
import { words } from './values.js';

const CARD_SECONDS = 2.5;

export const card = kind({
  help: 'Covers the film with a title, or with a page of your own. Page time stands still meanwhile',
  fields: { title: words, subtitle: words, page: text, duration: positiveTime },
  short: 'title',
  isOnlyRecorded: true,
  required: [],
  conflict: ({ title, page }) =>
    (page ?? title?.trim()) ? undefined : 'needs a title or a page, as in card: { title: Version 2 }',
  seconds: ({ duration = CARD_SECONDS }) => duration,
  *perform(_context, { duration = CARD_SECONDS, ...given }) {
    yield { card: { ...given, duration } };
  },
});

/** Why a card's page cannot be loaded, if that is known without a browser. */
export async function problemWithCard({ page }: { page?: unknown }): Promise<string | undefined> {
  return typeof page === 'string'
    ? resolveInput(page, undefined).then(() => undefined, messageOf)
    : undefined;
}
