import type { SeenElement, SeenPage } from '../../mocks/protocol.js';
import { areaOf, grow, overlap, union, type Box } from '../../system/boxes.js';
import type { Hints } from '../judge/area.js';
import type { Cause } from '../types.js';
import { looksAlike } from './values.js';

/** Text styles. A change in one can be smaller in pixels than the normal difference between two browsers. */
const OF_TEXT = ['color', 'font-size', 'font-weight', 'font-style', 'text-decoration-line', 'text-transform'];
const OF_TRANSFORM = ['transform', 'translate', 'rotate', 'scale'];
/** The CSS pixels by which each may be off: any box, a box moved by line heights, a native control, and text. */
const SLACK = { box: 1.5, drift: 4, control: 24, text: 24 };
const LONGEST_VALUE = 200;
/** The kinds of difference, in order of cause: an earlier kind usually explains a later one. */
const ORDER = ['text', 'element', 'style', 'size', 'place'] as const;

/** One way in which two documents differ. */
export interface Finding {
  cause: Cause;
  rank: (typeof ORDER)[number];
  box: Box;
  /** The element: its side, and its index in that side's list. */
  side: 0 | 1;
  index: number;
}

/** Compares two pages at one instant, element by element. All boxes are in the frame's pixels. */
export class Documents {
  readonly hints: Hints = { videos: [], forgiven: [], loose: [], decided: [] };
  private readonly findings: Finding[] = [];
  private readonly byPath: [Map<string, SeenElement>, Map<string, SeenElement>];

  constructor(
    private readonly pages: [SeenPage, SeenPage],
    private readonly scale: number,
    private readonly tolerance: number,
  ) {
    const mapOf = ({ elements }: SeenPage): Map<string, SeenElement> =>
      new Map(elements.map((each) => [each.path, each]));
    this.byPath = [mapOf(pages[0]), mapOf(pages[1])];
    for (const [index, one] of pages[0].elements.entries()) {
      const other = this.byPath[1].get(one.path);
      if (other) this.comparePair(one, other, index);
      this.compareWords(one, other, index);
    }
    for (const side of [0, 1] as const) this.findLone(side);
  }

  explain(region: Box): Finding | undefined {
    const fitOf = ({ box }: Finding): number => {
      const common = areaOf(overlap(grow(box, this.scale), region) ?? { width: 0, height: 0 });
      return common / (areaOf(box) + areaOf(region) - common);
    };
    const touching = this.findings
      .map((finding) => ({ finding, fit: fitOf(finding) }))
      .filter(({ fit }) => fit > 0);
    const best = Math.max(...touching.map(({ fit }) => fit));
    // Something much larger or smaller than the region is not its cause.
    return touching
      .filter(({ fit }) => fit > best / 20)
      .sort((a, b) => ORDER.indexOf(a.finding.rank) - ORDER.indexOf(b.finding.rank) || b.fit - a.fit)[0]
      ?.finding;
  }

  private comparePair(one: SeenElement, other: SeenElement, index: number): void {
    const { scale, pages, hints } = this;
    const both = union(one.box, other.box);
    const isNative =
      one.nativePart && other.nativePart && gapOf(one.nativePart, other.nativePart) <= SLACK.control * scale;
    if (isNative) hints.forgiven.push(grow(union(one.nativePart!, other.nativePart!), 2 * scale));
    // Browsers differ in whether they round a box to whole pixels before or after a transform, which moves its edges.
    if (one.isTransformed && other.isTransformed) hints.loose.push(grow(both, 4 * scale));
    if (one.name === 'video') hints.videos.push(both);
    if (isNative) return;

    const foundBefore = this.findings.length;
    const parents = [pages[0].elements[one.parent ?? -1], pages[1].elements[other.parent ?? -1]] as const;
    for (const [place, property] of pages[0].styleNames.entries()) {
      const values = [one.styles[place]!, other.styles[place]!] as [string, string];
      if (looksAlike(property, ...values, this.tolerance)) continue;
      // Each browser has its own name for the default font.
      if (property === 'font-family' && one.parent === undefined) continue;
      const isOfText = OF_TEXT.includes(property);
      const hasText = one.words && other.words;
      const isInherited = parents.every((parent, side) => parent?.styles[place] === values[side]);
      if (isOfText ? !hasText : isInherited) continue;
      const box = isOfText ? union(one.words!.box, other.words!.box) : both;
      // Browsers give controls different fonts and colours.
      if ((isOfText && !one.isControl) || OF_TRANSFORM.includes(property)) hints.decided.push(box);
      this.add({ kind: 'style', property, values }, 'style', box, index);
    }
    const gap = gapOf(one.box, other.box);
    // Browsers round line heights differently, and the error adds up down the page.
    const hasDrifted =
      one.isInFlow && gap > 0.5 * scale && gap <= SLACK.drift * scale && this.findings.length === foundBefore;
    if (hasDrifted && this.hasWordsAbove(one)) hints.loose.push(grow(both, 2 * scale));
    // Browsers resample images differently, so an image's edges may differ.
    if (gap <= SLACK.box * scale) return void (one.name === 'img' && hints.loose.push(both));
    const hasOtherSize = gapOf({ ...one.box, x: 0, y: 0 }, { ...other.box, x: 0, y: 0 }) > SLACK.box * scale;
    const values = [one, other].map(({ box }) => describeBox(box, scale)) as [string, string];
    // A box grows with its content, so blame the innermost box whose size differs.
    if (hasOtherSize) this.dropSizeOf(one.parent);
    this.add({ kind: 'box', values }, hasOtherSize ? 'size' : 'place', both, index);
  }

  private hasWordsAbove({ box }: SeenElement): boolean {
    return this.pages[0].elements.some(({ words }) => words && words.box.y < box.y + box.height);
  }

  private compareWords({ words }: SeenElement, twin: SeenElement | undefined, index: number): void {
    if (!words || twin?.words?.text === words.text) return;
    const others = this.pages[1].elements.flatMap((each) => each.words ?? []);
    if (
      others.some(({ text, box }) => text === words.text && gapOf(box, words.box) <= SLACK.text * this.scale)
    )
      return;
    const isInPlace = ({ box }: NonNullable<SeenElement['words']>): boolean =>
      overlap(box, words.box) !== undefined;
    const own = new Set(this.pages[0].elements.map((each) => each.words?.text));
    const found = twin?.words ?? others.find((each) => isInPlace(each) && !own.has(each.text));
    if (!found) return;
    const box = union(words.box, found.box);
    this.hints.decided.push(box);
    this.add({ kind: 'text', values: [words.text, found.text] }, 'text', box, index);
  }

  /** Adds a finding for each element that only this side has, but not for that element's descendants. */
  private findLone(side: 0 | 1): void {
    const [{ elements }, others] = [this.pages[side], this.byPath[1 - side]!];
    for (const [index, { path, parent, box }] of elements.entries()) {
      if (others.has(path) || !others.has(elements[parent ?? -1]?.path ?? '')) continue;
      const values: [string, string] = side === 0 ? ['shown', 'missing'] : ['missing', 'shown'];
      this.add({ kind: 'element', values }, 'element', box, index, side);
    }
  }

  private dropSizeOf(parent: number | undefined): void {
    for (; parent !== undefined; parent = this.pages[0].elements[parent]!.parent) {
      const place = this.findings.findLastIndex(({ rank, index }) => rank === 'size' && index === parent);
      if (place >= 0) return void this.findings.splice(place, 1);
    }
  }

  private add(cause: Cause, rank: Finding['rank'], box: Box, index: number, side: 0 | 1 = 0): void {
    const values = aroundDifference(cause.values);
    this.findings.push({ cause: { ...cause, values }, rank, box, side, index });
  }
}

/** The `font-family` lists whose text has different widths in the two browsers, with the font that each one used. */
export function fontDifferences([a, b]: [SeenPage, SeenPage]): Map<string, [string, string]> {
  const tidy = (families: string): string => families.replace(/["']/g, '');
  const others = new Map(Object.entries(b.fonts).map(([families, font]) => [tidy(families), font]));
  const differences = new Map<string, [string, string]>();
  for (const [families, one] of Object.entries(a.fonts)) {
    const other = others.get(tidy(families));
    if (other && Math.abs(one.width - other.width) > 0.015 * one.width)
      differences.set(tidy(families), [tidy(one.used), tidy(other.used)]);
  }
  return differences;
}

/** The largest distance between corresponding edges of two boxes. */
function gapOf(a: Box, b: Box): number {
  return Math.max(
    ...[a.x - b.x, a.y - b.y, a.x + a.width - b.x - b.width, a.y + a.height - b.y - b.height].map(Math.abs),
  );
}

function describeBox({ x, y, width, height }: Box, scale: number): string {
  const [left, top, across, down] = [x, y, width, height].map((pixels) => Math.round(pixels / scale));
  return `${across}x${down} at ${left},${top}`;
}

/** Shortens two long values to the part where they begin to differ. */
function aroundDifference([one, other]: [string, string]): [string, string] {
  if (Math.max(one.length, other.length) <= LONGEST_VALUE) return [one, other];
  let same = 0;
  while (same < one.length && one[same] === other[same]) same++;
  const start = Math.max(0, same - 20);
  const cut = (text: string): string =>
    `${start > 0 ? '…' : ''}${text.slice(start, start + LONGEST_VALUE)}${text.length > start + LONGEST_VALUE ? '…' : ''}`;
  return [cut(one), cut(other)];
}
