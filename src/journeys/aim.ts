import type { WrittenQuery, WrittenTarget } from '../play/steps/target.js';

/** A query in its shortest form. */
export function shortTarget(query: WrittenQuery): WrittenTarget {
  const { css, within, ...others } = JSON.parse(JSON.stringify(query)) as WrittenQuery;
  if (within !== undefined)
    return { ...query, within: typeof within === 'string' ? within : shortTarget(within) };
  return Object.keys(others).length === 0 && /^[#.[]/.test(css ?? '') ? css! : query;
}

/** What follows a step's name, for a step whose short field is `target`. */
export function aimedAt<Fields extends object>(
  query: WrittenQuery,
  fields?: Fields,
): string | (Partial<Fields> & { target: WrittenTarget }) {
  const target = shortTarget(query);
  const isAlone = Object.values(fields ?? {}).every((value) => value === undefined);
  return isAlone && typeof target === 'string' ? target : { target, ...(fields as Partial<Fields>) };
}
