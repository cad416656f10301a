import type { SeenPage } from '../../mocks/protocol.js';
import { areaOf, grow, overlap, union, type Box } from '../../system/boxes.js';
import { noHints } from '../judge/area.js';
import type { Rules } from '../judge/raster-pair.js';
import type { Cause } from '../types.js';
import { effectOn, rootOf } from './blame.js';
import { allowForOwnWidths } from './own-widths.js';
import { checksumOf, type Described } from './stored.js';
import { bothOf, gapOf, RANKS, twinsOf, type Finding, type Seen, type Twin } from './twins.js';
import { haveOneShape, inCase, looksAlike } from './values.js';

/** Text styles. A change in one can be smaller in pixels than the normal difference between two browsers. */
const OF_TEXT = ['color', 'font-size', 'font-weight', 'font-style', 'text-decoration-line', 'text-transform'];
const OF_TRANSFORM = ['transform', 'translate', 'rotate', 'scale'];
/** The CSS pixels by which each may be off: any box, one within a browser, one moved by line heights, a native control, text, and what an element draws beside its box. */
const SLACK = { box: 1.5, exact: 0.01, drift: 4, control: 24, text: 24, beside: 20 };
const LONGEST_VALUE = 200;

/** Compares two pages at one instant, element by element. All boxes are in the frame's pixels. */
export class Documents {
  readonly hints = noHints();
  private readonly twins: Twin[];
  /** The elements that only the browser's own width of a field has moved. */
  private readonly moved: Set<Twin>;
  private readonly boxSlack: number;

  constructor(
    private readonly pages: [Described, Described],
    private readonly rules: Rules,
  ) {
    const { isLenient, scale } = rules;
    this.twins = twinsOf(pages);
    this.moved = isLenient ? allowForOwnWidths(this.twins, scale, this.hints) : new Set();
    this.boxSlack = (isLenient ? SLACK.box : SLACK.exact) * scale;
    for (const twin of this.twins) {
      const both = bothOf(twin);
      if (both) this.comparePair(twin, both);
      else this.noteLone(twin);
      this.compareWords(twin);
    }
  }

  /** The finding that is the first cause of what differs in a region. */
  explain(region: Box): Finding | undefined {
    const fitOf = (box: Box): number => {
      const common = areaOf(overlap(grow(box, this.rules.scale), region) ?? { width: 0, height: 0 });
      return common / (areaOf(box) + areaOf(region) - common);
    };
    const findings = this.twins.flatMap((twin) => twin.findings);
    if (findings.length === 0) return undefined;
    const touching = findings
      .map((finding) => ({ finding, fit: fitOf(finding.box) }))
      .filter(({ fit }) => fit > 0);
    const best = Math.max(...touching.map(({ fit }) => fit));
    // Something much larger or smaller than the region is not its cause.
    const [nearest] = touching
      .filter(({ fit }) => fit > best / 20)
      .sort((a, b) => RANKS.indexOf(a.finding.rank) - RANKS.indexOf(b.finding.rank) || b.fit - a.fit);
    if (nearest) return rootOf(nearest.finding);
    // An element may stick out of the ancestor that fades it.
    const [there] = this.twins.toSorted((one, other) => fitOf(other.any.box) - fitOf(one.any.box));
    const effect = there && effectOn(there);
    if (effect) return rootOf(effect);
    // A list's marker, a shadow or a pseudo-element lies beside the box that it moves with.
    return findings
      .filter(({ box }) => overlap(grow(box, SLACK.beside * this.rules.scale), region))
      .map(rootOf)
      .find(({ rank, cause }) => rank === 'motion' || OF_TRANSFORM.includes(cause.property ?? ''));
  }

  private comparePair(twin: Twin, [one, other]: [Seen, Seen]): void {
    const { hints } = this;
    const { scale, isLenient } = this.rules;
    const both = union(one.box, other.box);
    const gap = this.moved.has(twin) ? 0 : gapOf(one.box, other.box);
    const isNative = isLenient && one.isNative && other.isNative && gap <= SLACK.control * scale;
    if (isNative) hints.forgiven.push(grow(both, 2 * scale));
    for (const { name, box } of one.nativeParts) {
      const same = other.nativeParts.find((part) => part.name === name);
      if (same && gap <= SLACK.control * scale) hints.forgiven.push(grow(union(box, same.box), 2 * scale));
    }
    // Browsers differ in whether they round a box to whole pixels before or after a transform, which moves its edges.
    if (one.isTransformed && other.isTransformed) hints.loose.push(grow(both, 4 * scale));
    if (one.name === 'video') hints.videos.push(both);
    if (isNative) return;

    this.compareStyles(twin, [one, other], gap <= this.boxSlack);
    // Browsers round line heights differently, and the error adds up down the page.
    const hasDrifted =
      one.isInFlow && gap > 0.5 * scale && gap <= SLACK.drift * scale && twin.findings.length === 0;
    if (hasDrifted && this.hasWordsAbove(one)) hints.loose.push(grow(both, 2 * scale));
    if (one.motion && other.motion && one.motion.timing !== other.motion.timing) {
      const values: Cause['values'] = [one.motion.timing, other.motion.timing];
      this.add(twin, { kind: 'style', property: other.motion.property, values }, 'motion', both);
    }
    if (one.scrolledTo && other.scrolledTo && one.scrolledTo !== other.scrolledTo) {
      const values: Cause['values'] = [one.scrolledTo, other.scrolledTo];
      this.add(twin, { kind: 'style', property: 'scroll position', values }, 'style', both);
    }
    // Browsers resample images differently, so an image's edges may differ.
    if (gap <= this.boxSlack) return void (one.name === 'img' && hints.loose.push(both));
    const hasOtherSize = gapOf({ ...one.box, x: 0, y: 0 }, { ...other.box, x: 0, y: 0 }) > this.boxSlack;
    this.add(
      twin,
      { kind: 'box', values: describeBoxes(one.box, other.box, scale) },
      hasOtherSize ? 'size' : 'place',
      both,
    );
  }

  private compareStyles(twin: Twin, pair: [Seen, Seen], haveOneBox: boolean): void {
    const [one, other] = pair;
    const { tolerance, isLenient } = this.rules;
    for (const property of this.pages[0].styleNames) {
      const values: Cause['values'] = [one.styleOf(property), other.styleOf(property)];
      // A baseline stores no URL, and may be from a release that read other styles.
      const isUnknown = values.includes('') || values[0].includes('url()');
      if (isUnknown || looksAlike(property, ...values, tolerance, !isLenient)) continue;
      if (this.drawsTheSame(property, pair, haveOneBox)) continue;
      const isOfText = OF_TEXT.includes(property);
      const isInherited = bothOf(twin.parent)?.every(
        ({ styleOf }, side) => styleOf(property) === values[side],
      );
      if (isOfText ? !(one.words && other.words) : isInherited) continue;
      const box = isOfText ? union(one.words!.box, other.words!.box) : union(one.box, other.box);
      // Browsers give controls different fonts and colours.
      if ((isOfText && !one.isControl) || OF_TRANSFORM.includes(property)) this.hints.decided.push(box);
      this.add(twin, { kind: 'style', property, values }, 'style', box);
    }
  }

  /** True if two values of a style differ, but the rest of the element leaves no trace of that. */
  private drawsTheSame(property: string, pair: [Seen, Seen], haveOneBox: boolean): boolean {
    const [one, other] = pair;
    if (OF_TRANSFORM.includes(property))
      return haveOneBox && haveOneShape(one.styleOf, other.styleOf, !this.rules.isLenient);
    if (/^border.*color$/.test(property))
      return pair.every(({ styleOf }) => styleOf(property.replace('color', 'width')) === '0px');
    if (property === 'text-transform')
      return (
        new Set(pair.map(({ styleOf }) => inCase(other.words?.text ?? '', styleOf(property)))).size === 1
      );
    // Each browser has its own name for the default font.
    return property === 'font-family' && one.parent === undefined && this.rules.isLenient;
  }

  private hasWordsAbove({ box }: Seen): boolean {
    return this.pages[0].elements.some(({ words }) => words && words.box.y < box.y + box.height);
  }

  private compareWords(twin: Twin): void {
    const [words, twinWords] = twin.sides.map((seen) => seen?.words);
    const asFirst = (text: string): string => (this.pages[0].hasChecksums ? checksumOf(text) : text);
    if (!words || (twinWords && asFirst(twinWords.text) === words.text)) return;
    const others = this.pages[1].elements.flatMap((each) => each.words ?? []);
    const isNear = (box: Box): boolean => gapOf(box, words.box) <= SLACK.text * this.rules.scale;
    if (others.some(({ text, box }) => isNear(box) && asFirst(text) === words.text)) return;
    const own = new Set(this.pages[0].elements.map((each) => each.words?.text));
    const found =
      twinWords ?? others.find(({ text, box }) => overlap(box, words.box) && !own.has(asFirst(text)));
    if (!found) return;
    const box = union(words.box, found.box);
    this.hints.decided.push(box);
    const values: Cause['values'] = [this.pages[0].hasChecksums ? '' : words.text, found.text];
    this.add(twin, { kind: 'text', values }, 'text', box);
  }

  /** Adds a finding for an element that only one side has, but not for that element's descendants. */
  private noteLone(twin: Twin): void {
    if (!bothOf(twin.parent) || areaOf(twin.any.box) === 0) return;
    const values: Cause['values'] = twin.sides[0] ? ['shown', 'missing'] : ['missing', 'shown'];
    this.add(twin, { kind: 'element', values }, 'element', twin.any.box);
  }

  private add(twin: Twin, cause: Cause, rank: Finding['rank'], box: Box): void {
    twin.findings.push({ twin, cause: { ...cause, values: aroundDifference(cause.values) }, rank, box });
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

/** In whole CSS pixels, unless the boxes would then seem the same. */
function describeBoxes(one: Box, other: Box, scale: number): [string, string] {
  const describe = ({ x, y, width, height }: Box, digits: number): string => {
    const [left, top, across, down] = [x, y, width, height].map((pixels) =>
      Number((pixels / scale).toFixed(digits)),
    );
    return `${across}x${down} at ${left},${top}`;
  };
  const digits = describe(one, 0) === describe(other, 0) ? 2 : 0;
  return [describe(one, digits), describe(other, digits)];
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
