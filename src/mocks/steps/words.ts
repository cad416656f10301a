/** How closely a text must match, from the strictest to the loosest. */
export const [SAME, OTHER_CASE, WHOLE_WORDS] = [0, 1, 2];

const SPACELESS =
  /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u;
/** The end of one text and the start of the next, where the two make one word or one number. */
const JOINS: Array<[RegExp, RegExp]> = [
  [/[\p{L}\p{M}]$/u, /^[\p{L}\p{M}]/u],
  [/\p{N}$/u, /^[.,]?\p{N}/u],
  [/\p{N}[.,]$/u, /^\p{N}/u],
];

/** Normalises text for comparison with a target. */
export function tidy(raw: string | null | undefined): string {
  return (raw ?? '')
    .replace(/[\u00ad\u200b]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize();
}

/** True if `part` is in `text` without splitting a word or a number. In a script without spaces, any part counts. */
export function hasWords(text: string, part: string): boolean {
  const splitsWord = (at: number): boolean => {
    const [before, after] = [text.slice(Math.max(0, at - 4), at), text.slice(at, at + 4)];
    const neighbours = [[...before].at(-1), [...after][0]].join('');
    return !SPACELESS.test(neighbours) && JOINS.some(([end, start]) => end.test(before) && start.test(after));
  };
  if (part === '') return text === '';
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1))
    if (!splitsWord(at) && !splitsWord(at + part.length)) return true;
  return false;
}

/** The items with a text that matches most closely, and how closely that is. */
export function closest<Item>(
  items: Item[],
  textsOf: (item: Item) => string[],
  given: string,
  loosest: number,
): { items: Item[]; looseness: number } {
  const wanted = tidy(given);
  const lower = wanted.toLowerCase();
  const tests = [
    (text: string) => text === wanted,
    (text: string) => text.toLowerCase() === lower,
    (text: string) => hasWords(text.toLowerCase(), lower),
  ];
  const texts = items.map(textsOf);
  for (const [looseness, test] of tests.slice(0, loosest + 1).entries()) {
    const matches = items.filter((_, index) => texts[index]!.some(test));
    if (matches.length > 0) return { items: matches, looseness };
  }
  return { items: [], looseness: loosest };
}
