// Which characters of a text are to be covered. Nothing here touches the page.
import type { TypedSecret } from '../protocol.js';

const UNSEEN = /[\u00ad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069]/g;
const IN_WORD = /[\p{L}\p{N}]/u;

export interface Span {
  start: number;
  end: number;
  rule: number;
}

/** The matches in `text` as a visitor reads it, with its spaces collapsed and its unseen characters left out. */
export function matchesIn(text: string, patterns: Array<RegExp | undefined>): Span[] {
  const read = text
    .replace(UNSEEN, '')
    .replace(/[^\S\n]+/g, ' ')
    .trim();
  let places: number[] | undefined;
  const spans: Span[] = [];
  for (const [rule, pattern] of patterns.entries()) {
    if (!pattern || read.search(pattern) < 0) continue;
    places ??= placesOf(read, text);
    for (const { 0: match, index } of read.matchAll(pattern))
      if (match.trim())
        spans.push({ start: places[index]!, end: places[index + match.length - 1]! + 1, rule });
  }
  return spans;
}

/** For each character of `read`, its place in the text that it was made from. */
function placesOf(read: string, text: string): number[] {
  let at = 0;
  return read.split('').map((character) => {
    while (character === ' ' ? !/[^\S\n]/.test(text[at]!) : text[at] !== character) at++;
    return at++;
  });
}

/** The longest start of a secret that stands as a word in `text`, wherever it does. */
export function startsIn(text: string, { text: secret, rule }: TypedSecret): Span[] {
  const found: Span[] = [];
  const [lower, wanted] = [text, secret].map((each) =>
    each.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  ) as [string, string];
  for (let start = lower.indexOf(wanted[0]!); start >= 0; start = lower.indexOf(wanted[0]!, start + 1)) {
    let end = start;
    while (end < lower.length && lower[end] === wanted[end - start]) end++;
    const splitsWord = (at: number): boolean =>
      IN_WORD.test(text[at - 1] ?? '') && IN_WORD.test(text[at] ?? '');
    if (!splitsWord(end) && (!splitsWord(start) || text.slice(end).trim() === ''))
      found.push({ start, end, rule });
  }
  const longest = found.reduce((most, { start, end }) => Math.max(most, end - start), 0);
  return found.filter(({ start, end }) => end - start === longest);
}

/**
 * Follows a text through an insertion or a deletion. `kept` are the old spans in the new text, so that what is left of
 * a match stays covered. `late` is a new span of which some characters were there before, and not covered.
 */
export function throughEdit(
  before: { text: string; spans: Span[] },
  text: string,
  spans: Span[],
): { kept: Span[]; late: Span | undefined } {
  const shorter = Math.min(before.text.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before.text[head] === text[head]) head++;
  while (head + tail < shorter && before.text.at(-1 - tail) === text.at(-1 - tail)) tail++;
  if (head + tail < shorter) return { kept: [], late: undefined };
  const added = text.length - before.text.length;
  const moved = (at: number, isEnd: boolean): number =>
    at > head || (at === head && added > 0 && !isEnd) ? Math.max(head, at + added) : at;
  const kept = before.spans
    .map(({ start, end, rule }) => ({ start: moved(start, false), end: moved(end, true), rule }))
    .filter(({ start, end }) => text.slice(start, end).trim() !== '');
  const wasBare = (at: number): boolean =>
    (at < head || at >= head + added) &&
    IN_WORD.test(text[at]!) &&
    !kept.some((span) => span.start <= at && at < span.end);
  const hasBare = ({ start, end }: Span): boolean =>
    Array.from({ length: end - start }, (_, n) => start + n).some(wasBare);
  return { kept, late: added > 0 ? spans.find(hasBare) : undefined };
}

/** The same characters, in order and with no overlaps. */
export function merged(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && span.start < last.end) last.end = Math.max(last.end, span.end);
    else result.push({ ...span });
  }
  return result;
}
