import { BadValue, text, type Value } from './value.js';

/** A program's arguments: a list, or one line in which quotes work as in a shell. */
export const words: Value<string[], string | string[]> = {
  schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: ['string', 'number'] } }] },
  parse(given) {
    if (!Array.isArray(given)) return given === '' ? [] : splitWords(text.parse(given));
    return given.map((word) => (word === '' ? '' : text.parse(word)));
  },
};

/** A backslash escapes only quotes and spaces, so Windows paths and ffmpeg's own escapes survive. */
function splitWords(line: string): string[] {
  const piece = /'([^']*)'|"((?:\\"|[^"])*)"|\\(["'\s])|([^\s"'])|(\s+)|(.)/gs;
  const found: string[] = [];
  let word: string | undefined;
  for (const [, single, double, escaped, plain, space, unclosed] of `${line} `.matchAll(piece)) {
    if (unclosed) throw new BadValue(`close its ${unclosed} quote`, line);
    if (!space) word = (word ?? '') + (single ?? double?.replaceAll('\\"', '"') ?? escaped ?? plain);
    else if (word !== undefined) {
      found.push(word);
      word = undefined;
    }
  }
  return word === undefined ? found : [...found, `${word.slice(0, -1)}\\`];
}
