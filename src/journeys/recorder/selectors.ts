import { ROLES } from '../../play/steps/roles.js';
import type { WrittenQuery } from '../../play/steps/target.js';
import { NoStep, textIn } from '../journey.js';

/** Alternatives for one element. Each is a selector, or a chain of them from the outside in. */
export type Selectors = Array<string | string[]>;

const ARIA = /^aria\/(.*?)(?:\[role="(\w+)"\])?$/s;
const OTHER_KINDS = /^(aria|text|xpath|pierce)\//;

export function chainsOf(selectors: Selectors): string[][] {
  return selectors.map((chain) => [chain].flat().map(textIn));
}

/** The alternative that is sure to mean the same here, and among those the most readable. */
export function targetOf(selectors: Selectors): WrittenQuery {
  const chains = chainsOf(selectors);
  // An accessible name may be made of things that are not shown, but not if a text selector agrees with it.
  const texts = chains.flatMap((chain) => /^text\/(.+)/s.exec(chain.at(-1) ?? '')?.[1] ?? []);
  const isShown = (name: string): boolean => texts.some((text) => name.includes(text));
  const readers = [
    (selector: string) => byAria(selector, isShown),
    byCss,
    (selector: string) => byCss(selector.replace(/^pierce\//, '')),
    (selector: string) => byAria(selector, () => true),
    (selector: string) =>
      selector.startsWith('text/') ? { text: selector.slice('text/'.length) } : undefined,
  ];
  for (const read of readers)
    for (const chain of chains) {
      const queries = chain.map(read);
      if (queries.length > 0 && queries.every((query) => query !== undefined))
        return queries.reduce((within, query) => ({ ...query, within }));
    }
  throw new NoStep('it has no selector but XPath. Record it with CSS or ARIA selectors');
}

function byAria(selector: string, isShown: (name: string) => boolean): WrittenQuery | undefined {
  const [, name, given] = ARIA.exec(selector) ?? [];
  const role = given === 'image' ? 'img' : given;
  if (role === undefined) return name?.trim() && isShown(name) ? { text: name } : undefined;
  return ROLES.includes(role) && role !== 'generic' ? { role, ...(name?.trim() && { name }) } : undefined;
}

function byCss(css: string): WrittenQuery | undefined {
  return OTHER_KINDS.test(css) ? undefined : { css };
}
