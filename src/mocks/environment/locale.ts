import { globalNamed, patchAccessor, patchMethod } from '../patch.js';

const FORMATTERS = [
  'Collator',
  'DateTimeFormat',
  'DisplayNames',
  'DurationFormat',
  'ListFormat',
  'NumberFormat',
  'PluralRules',
  'RelativeTimeFormat',
  'Segmenter',
];
const METHODS = {
  Date: ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'],
  Number: ['toLocaleString'],
  BigInt: ['toLocaleString'],
  String: ['toLocaleLowerCase', 'toLocaleUpperCase', 'localeCompare'],
};

/** Applies `--locale`, because the browsers' own overrides do not reach every kind of worker. */
export function mockLocale(locale: string): void {
  const languages = Object.freeze([...new Set([locale, locale.replace(/-.*/, '')])]);
  const navigators = Object.getPrototypeOf(navigator) as Navigator;
  patchAccessor(navigators, 'language', { get: () => locale });
  patchAccessor(navigators, 'languages', { get: () => languages });

  const withLocale = (args: unknown[], place = 0): unknown[] => {
    const given = args[place];
    const isDefault = given === undefined || (Array.isArray(given) && given.length === 0);
    return isDefault ? Object.assign([...args], { [place]: locale }) : args;
  };
  for (const name of FORMATTERS) {
    const original = globalNamed<(...args: unknown[]) => object>(`Intl.${name}`);
    if (!original) continue;
    const patched = new Proxy(original, {
      construct: (target, args: unknown[], newTarget) =>
        Reflect.construct(target, withLocale(args), newTarget) as object,
      apply: (target, self, args: unknown[]) => Reflect.apply(target, self, withLocale(args)),
    });
    Reflect.set(Intl, name, patched);
  }
  for (const [kind, names] of Object.entries(METHODS))
    for (const name of names)
      patchMethod(globalNamed(`${kind}.prototype`), name, (_value, original, ...args) =>
        original(...withLocale(args, name === 'localeCompare' ? 1 : 0)),
      );
}
