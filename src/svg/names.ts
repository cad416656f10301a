const LATIN = 'A-Za-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-ž';
const OTHER_LETTERS = 'Έ-ΊΎ-ΡΣ-ώЁ-ЌЎ-яё-ќў-ҁҐ-ӄ\u05d0-\u05ea\u0621-\u063a\u0641-\u064aぁ-ゔァ-ヺ一-龥가-힣';
const PART = `[_${LATIN}${OTHER_LETTERS}][-.\\d_ー${LATIN}${OTHER_LETTERS}]*`;
const PORTABLE_NAME = new RegExp(`^${PART}(?::${PART})?$`);

/** Whether all browsers accept this XML name. Firefox follows an older, stricter edition of XML than saxes does. */
export function isPortableName(name: string): boolean {
  return PORTABLE_NAME.test(name);
}
