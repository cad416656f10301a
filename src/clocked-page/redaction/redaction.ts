import { unescape } from 'node:querystring';
import { createContext, runInContext } from 'node:vm';
import type { Covering, CoverRequest, RedactRule, TypedSecret } from '../../mocks/protocol.js';
import { RecordingError, UsageError } from '../../system/errors.js';
import type { Image } from '../../system/images.js';
import { Secrets } from '../../system/secrets.js';
import type { Warn } from '../../system/warnings.js';
import { painted } from './paint.js';

const MASK = '•••';
const LONGEST_MATCH_MS = 2000;

/** `redact` for one page: covers its pictures, and takes what is covered out of text that quotes the page. */
export class Redaction {
  /** The matches in what a step is typing. No pattern matches their first letters, so the page is told to look for those. */
  private typing: TypedSecret[] = [];
  private readonly matched = new Set<number>();
  /** Only in a script with a time limit can a pattern that backtracks for ever be stopped. */
  private readonly sandbox = createContext();
  private texts: string[] = [];
  private last: { source: Image; covers: string; image: Image } | undefined;

  constructor(
    private readonly rules: RedactRule[],
    private readonly ask: (request: CoverRequest) => Promise<Covering | undefined>,
    private readonly warn: Warn,
  ) {}

  /** Asks what the page shows now. */
  async look(isSamePicture = false): Promise<Covering> {
    const covering = await this.ask({ typing: this.typing, isSamePicture });
    if (!covering)
      throw new RecordingError('The page did not say what to redact, so no picture of it is kept.');
    if (covering.invalid >= 0)
      throw new UsageError(
        `${this.nameOf(covering.invalid)} is not a valid CSS selector. Write one that querySelector takes, or for visible text "text=…".`,
      );
    this.texts = covering.texts;
    for (const rule of covering.matched) this.matched.add(rule);
    for (const doubt of covering.doubts)
      this.warn(
        'uncertain-redaction',
        `redact is unsure: ${doubt}. Look at the result before you share it, or name an element to cover whole.`,
      );
    return covering;
  }

  /** Call this before each step, with what it types. */
  expectTyping(text: string): void {
    this.typing = this.matchesIn(text);
  }

  /** True if a character that is typed now may be part of something that is covered. */
  async hidesKeys(): Promise<boolean> {
    return this.typing.length > 0 || (await this.look()).isFocusCovered;
  }

  /** The page must be as it was when `source` was taken. The result is raw, and is the same object if nothing has changed. */
  async cover(source: Image, scale: number): Promise<Image> {
    const { last } = this;
    const isSame = last !== undefined && (last.source === source || last.source.data.equals(source.data));
    const { covers } = await this.look(isSame);
    const key = JSON.stringify(covers);
    const patches = covers.map(({ rule, ...box }) => ({ ...box, style: this.rules[rule]!.style }));
    const image = isSame && last.covers === key ? last.image : await painted(source, patches, scale);
    this.last = { source, covers: key, image };
    return image;
  }

  /** The text without the patterns' matches, and without what was covered when the page was last looked at. */
  hide(given: string): string {
    const withoutMatches = (text: string): string =>
      this.matchesIn(text)
        .sort((a, b) => b.text.length - a.text.length)
        .reduce((rest, match) => rest.replaceAll(match.text, MASK), text);
    const known = new Secrets(this.texts.map((value) => ({ name: MASK, value, isSecret: true })));
    const masked = withoutMatches(known.hide(given).replaceAll(`\${${MASK}}`, MASK));
    // A URL may hold a match in escaped form.
    return masked.replace(/\S*%[\da-f]{2}\S*/gi, (url) =>
      this.matchesIn(unescape(url)).length > 0 ? MASK : url,
    );
  }

  /** Call this after the last frame. */
  async warnOfUnmatched(): Promise<void> {
    await this.look(true);
    for (const rule of this.rules.keys())
      if (!this.matched.has(rule))
        this.warn(
          'no-match',
          `${this.nameOf(rule)} matched nothing, so it has covered nothing. Text in a canvas, an image or a video is not seen: name that element instead.`,
        );
  }

  private matchesIn(text: string): TypedSecret[] {
    return this.rules.flatMap(({ pattern }, rule) => {
      if (!pattern || !text) return [];
      Object.assign(this.sandbox, { text, pattern: new RegExp(pattern.source, pattern.flags) });
      try {
        const matches = runInContext('text.match(pattern) ?? []', this.sandbox, {
          timeout: LONGEST_MATCH_MS,
        }) as string[];
        return matches.filter((match) => match.trim()).map((match) => ({ text: match.trim(), rule }));
      } catch {
        return [{ text, rule }];
      }
    });
  }

  /** By its place, because a rule may spell out the very text that it hides. */
  private nameOf(rule: number): string {
    return this.rules.length === 1 ? 'The rule of redact' : `Rule ${rule + 1} of redact`;
  }
}
