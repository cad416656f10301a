import type { Mistake, Path } from '../options/fields.js';
import { didYouMean } from '../options/suggest.js';
import { listOf } from '../options/value.js';
import { writtenBy, type Request } from '../play/request.js';
import { UsageError } from '../system/errors.js';
import { mapStrings } from '../options/plain-data.js';
import type { ProjectKeys } from './keys.js';

const PLACEHOLDER = /(?<!\$)\{(\w+)\}/g;

/** What `{name}` and the like stand for in one clip. */
export type Labels = Map<string, string>;

/** Fills in the names of all files that the request writes. */
export function withLabels(request: Request, labels: Labels): Request {
  const written = new Set(writtenBy(request));
  return mapStrings(request, (text) => (written.has(text) ? filled(text, labels) : text));
}

export function filled(template: string, labels: Labels): string {
  return template.replace(PLACEHOLDER, (_, key: string) => {
    if (labels.has(key)) return labels.get(key)!;
    throw new UsageError(unknown(key, template, [...labels.keys()]));
  });
}

/** Of the project's own `output` and `embeds`. */
export function placeholderMistakes({ scenes, variants, output, embeds }: ProjectKeys): Mistake[] {
  const choices = [variants, ...scenes.map((each) => each.variants ?? [])].flat(2);
  const known = [...new Set(['name', ...choices.map(({ key }) => key)])];
  const mistakes: Mistake[] = [];
  mapStrings({ output, embeds }, (text: string, path: Path) => {
    for (const [, key] of text.matchAll(PLACEHOLDER))
      if (!known.includes(key!)) mistakes.push({ path, message: unknown(key!, text, known) });
    return text;
  });
  return mistakes;
}

function unknown(key: string, template: string, known: string[]): string {
  const advice = didYouMean(key, known) || ` Use ${listOf(known.map((each) => `{${each}}`))}.`;
  return `{${key}} in "${template}" is neither {name} nor one of the variants.${advice}`;
}
