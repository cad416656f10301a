import type { Answer, Question } from '../../clocked-page/index.js';
import type { PageApi, Query, Target } from '../../mocks/protocol.js';
import { nearestTo } from '../../options/suggest.js';
import { writtenForm } from './target.js';

interface Asker {
  ask<Name extends Question>(method: Name, ...args: Parameters<PageApi[Name]>): Promise<Answer<Name>>;
}

/** Says which part of a target matches nothing, and what in the page comes nearest to it. */
export async function whyMissing(context: Asker, target: Target, subject = 'it'): Promise<string> {
  const query: Query = 'mayBePart' in target ? { text: target.text } : target;
  const { within, nth, role } = query;
  if (within && (await context.ask('find', within)).state === 'missing')
    return whyMissing(context, within, `within: ${writtenForm(within)}`);
  if (nth !== undefined) {
    const { count } = await context.ask('inspect', { ...target, nth: undefined }, {});
    if (count > 0)
      return `There ${count === 1 ? 'is 1 match' : `are ${count} matches`} for ${subject}, and nth counts from 0.`;
  }
  const nothing = `Nothing ${within ? `within ${writtenForm(within)}` : 'in the page'} matches ${subject}`;
  const wanted = query.name ?? query.label ?? query.placeholder ?? query.testId ?? query.text;
  const misses = wanted === undefined ? [] : await context.ask('nearMisses', target);
  const ofRole = misses.filter((miss) => miss.role === undefined || miss.role === role);
  const textsOf = (some: typeof misses): string[] => some.map(({ text }) => text);
  const near = nearestTo(
    wanted ?? '',
    textsOf(ofRole).filter((text) => text !== wanted),
  );
  if (near !== undefined) return `${nothing}; did you mean ${JSON.stringify(near)}?`;
  const name = nearestTo(wanted ?? '', textsOf(misses));
  const other = misses.findLast((miss) => miss.text === name && !ofRole.includes(miss));
  if (other) return `${nothing}; did you mean ${writtenForm({ role: other.role, name })}?`;
  return within && 'mayBePart' in within
    ? `${nothing}. "within" must name an element around it, such as { role: row, name: ${writtenForm(within)} }.`
    : `${nothing}; check its spelling.`;
}
