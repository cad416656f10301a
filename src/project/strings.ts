import { isMapping, readValue, type Field } from '../options/fields.js';
import { BadValue } from '../options/value.js';
import { VISITOR } from '../options/visitor.js';
import type { Strings } from '../scene/file/environment.js';

/** What browsers use when no locale is given. */
const USUAL_LOCALE = 'en-US';

/** By locale, and then by name. */
export type StringTables = Map<string, Map<string, string>>;

/** The parts of a project that give `${name}` a meaning. */
interface Sources {
  strings: StringTables;
  variants: Array<Array<{ key: string }>>;
}

export const strings: Field<StringTables> = {
  schema: {
    type: 'object',
    additionalProperties: {
      type: 'object',
      propertyNames: { pattern: '^[A-Za-z_]\\w*$' },
      additionalProperties: { type: ['string', 'number'] },
    },
  },
  parse(given, at, mistakes) {
    if (!isMapping(given) || !Object.values(given).every(isMapping))
      throw new BadValue('be like { en: { save: Save }, de: { save: Sichern } }', undefined);
    const tables: StringTables = new Map();
    for (const [tag, texts] of Object.entries(given as Record<string, object>)) {
      const locale = readValue('A key of strings', VISITOR.locale.value, tag, [...at, tag], mistakes);
      if (locale && tables.has(locale))
        mistakes.push({
          path: [...at, tag],
          inKey: true,
          message: `${locale} is given twice. Keep one of them.`,
        });
      const table = new Map<string, string>();
      for (const [name, text] of Object.entries(texts)) {
        const path = [...at, tag, name];
        if (!/^[A-Za-z_]\w*$/.test(name))
          mistakes.push({
            path,
            inKey: true,
            message: `"${name}" must be a name of letters, digits and "_".`,
          });
        else if (typeof text === 'string' || typeof text === 'number') table.set(name, String(text));
        else mistakes.push({ path, message: `${name} must be text. Put it in quotes.` });
      }
      if (locale) tables.set(locale, table);
    }
    return tables;
  },
};

/** The texts of one clip: its variant's values, and the strings of its locale. `de-AT` has those of `de` too. */
export function stringsFor(tables: StringTables, given: unknown, values: Array<[string, string]>): Strings {
  const locale = readValue('locale', VISITOR.locale.value, given ?? USUAL_LOCALE, [], []) ?? USUAL_LOCALE;
  const texts = new Map<string, string | undefined>();
  // A name that only another locale has must not be looked up in the environment.
  for (const table of tables.values()) for (const name of table.keys()) texts.set(name, undefined);
  const tags = locale.split('-').map((_, index, parts) => parts.slice(0, index + 1).join('-'));
  for (const [name, text] of [...values, ...tags.flatMap((tag) => [...(tables.get(tag) ?? [])])])
    texts.set(name, text);
  return { locale, texts };
}

/** Every name, with itself as its text. */
export function anyStrings({ strings, variants }: Sources): Strings {
  const names = [...strings.values()].flatMap((table) => [...table.keys()]);
  const all = [...names, ...variants.flat().map(({ key }) => key)];
  return { locale: USUAL_LOCALE, texts: new Map(all.map((name) => [name, name])) };
}
