import { originalOf } from '../browser-ui/pop-over.js';
import type { Tree } from '../document/tree.js';
import { nameOf } from '../inspection/locate.js';
import type { Box, CoverRequest, RedactRule, Target, TypedSecret } from '../protocol.js';
import { isPhrase, matchesInDocument } from '../steps/matches.js';
import { namingTextsOf } from '../steps/names.js';
import { tidy } from '../steps/words.js';
import type { Drawn } from './drawn.js';
import { overlaps, viewport } from './geometry.js';
import { boxesOfTarget, inkOf } from './ink.js';
import { linesOf, type Line } from './lines.js';
import type { Mark } from './placement.js';
import { readDocument, type Piece } from './reading.js';
import { matchesIn, merged, startsIn, throughEdit, type Span } from './spans.js';

/** SVG draws the content of these wherever they are used. */
const REUSED = 'pattern, mask, clipPath, marker';

/** What the rules find in one document at one moment. */
export interface Findings {
  marks: Mark[];
  elements: Drawn[];
  /** The rules that have matched. */
  matched: Set<number>;
  /** The texts that are covered, for keeping them out of messages. */
  texts: Set<string>;
  /** The elements whose own text is covered, wholly or in part. */
  owners: Map<Element, number>;
  doubts: string[];
}

interface Remembered {
  text: string;
  spans: Span[];
  wasInView: boolean;
}

/** Applies the rules to the document. It remembers what it last read, to follow a text that is being written or erased. */
export class Finder {
  private readonly patterns: Array<RegExp | undefined>;
  /** A role or a label may come and go while its element shows the same, so an element that had it stays covered. */
  private readonly named = new Map<Element, number>();
  private asked: Array<Target | null>;
  /** By block, its lines. */
  private before: Map<Element, Remembered[]> | undefined;

  constructor(
    private readonly tree: Tree,
    rules: RedactRule[],
  ) {
    this.asked = rules.map(({ target }) => target ?? null);
    this.patterns = rules.map(({ pattern }) => pattern && new RegExp(pattern.source, pattern.flags));
  }

  /** Without a request, no picture is taken of what is found. Text outside `area` gets no marks. */
  find(request?: CoverRequest, area?: Box): Findings {
    this.asked = request?.targets ?? this.asked;
    const [targets, typing] = [this.targets(), request?.typing ?? []];
    const { pieces, elements } = readDocument(this.tree, targets);
    const found: Findings = {
      marks: [],
      elements,
      matched: new Set(targets.values()),
      texts: new Set(),
      owners: new Map(),
      doubts: [],
    };
    for (const owner of elements) {
      const { rule, element } = owner;
      if (rule === undefined) continue;
      found.owners.set(element, rule);
      for (const text of namingTextsOf(element)) found.texts.add(text);
      for (const box of boxesOfTarget(owner)) found.marks.push({ owner, box, rule, position: undefined });
    }
    const [now, view] = [new Map<Element, Remembered[]>(), viewport()];
    for (const line of linesOf(pieces)) {
      const { block, owner } = line.pieces[0]!.piece;
      const siblings = now.get(block) ?? now.set(block, []).get(block)!;
      const spans = this.spansOf(line, this.before?.get(block)?.[siblings.length], typing, found);
      siblings.push({ text: line.text, spans, wasInView: overlaps(owner.boxed.box, view) });
      for (const span of merged([...spans, ...spansInTargets(line)])) mark(line, span, found, area);
    }
    if (request) this.before = now;
    return found;
  }

  private targets(): Map<Element, number> {
    const targets = new Map<Element, number>();
    for (const element of this.named.keys()) if (!element.isConnected) this.named.delete(element);
    for (const [rule, target] of this.asked.entries()) {
      if (!target) continue;
      const { visible, hidden } = matchesInDocument(this.tree, target);
      const isByName = !isPhrase(target) && target.css === undefined;
      for (const element of [...visible, ...hidden]) (isByName ? this.named : targets).set(element, rule);
    }
    return new Map([...this.named, ...targets]);
  }

  private spansOf(
    line: Line,
    before: Remembered | undefined,
    typing: TypedSecret[],
    found: Findings,
  ): Span[] {
    const { text, shown, pieces } = line;
    const { owner } = pieces[0]!.piece;
    const spans = [...new Set([text, shown])].flatMap((each) =>
      partsOf(line).flatMap(([from, to]) =>
        matchesIn(each.slice(from, to), this.patterns).map(({ start, end, rule }) => ({
          start: from + start,
          end: from + end,
          rule,
        })),
      ),
    );
    for (const { rule } of spans) found.matched.add(rule);
    // The page may repeat what is typed, as a preview or in "No results for …".
    const isNew = before
      ? before.text !== text
      : this.before !== undefined || owner.element.matches(':read-write');
    if (isNew) spans.push(...typing.flatMap((secret) => startsIn(text, secret)));
    if (before) {
      const { kept, late } = throughEdit(before, text, spans);
      if (
        late &&
        before.wasInView &&
        owner.rule === undefined &&
        owner.element.checkVisibility({ visibilityProperty: true, opacityProperty: true })
      )
        found.doubts.push(
          `the text in ${nameOf(owner.element)} came to match only as it grew, so earlier frames show a part of it`,
        );
      spans.push(...kept);
    }
    // A validation message or a suggestion repeats parts of its field's value.
    const field = originalOf.get(owner.element);
    const rule = field?.matches('input, textarea')
      ? (found.owners.get(field) ?? this.before?.get(field)?.[0]?.spans[0]?.rule)
      : undefined;
    return merged(rule === undefined ? spans : [{ start: 0, end: text.length, rule }]);
  }
}

/** The stretches in which to look for a pattern: the line, each of its blocks, and each piece. */
function partsOf({ text, pieces }: Line): Array<[number, number]> {
  if (pieces.length === 1) return [[0, text.length]];
  const starts = pieces
    .filter(({ piece }, index) => index === 0 || piece.gap === 'placed')
    .map(({ start }) => start);
  return [
    [0, text.length],
    ...(starts.length > 1
      ? starts.map((start, index): [number, number] => [start, starts[index + 1] ?? text.length])
      : []),
    ...pieces.map(({ piece, start }): [number, number] => [start, start + piece.text.length]),
  ];
}

/** Each reaches into the next, so that a target's pieces merge into its whole text. */
function spansInTargets({ pieces }: Line): Span[] {
  return pieces.flatMap(({ piece: { owner, text }, start }, index) => {
    const next = pieces[index + 1];
    const end = next?.piece.owner.rule === undefined ? start + text.length : next.start + 1;
    return owner.rule === undefined ? [] : [{ start, end, rule: owner.rule }];
  });
}

function mark(
  { text, shown, pieces }: Line,
  { start, end, rule }: Span,
  found: Findings,
  area: Box | undefined,
): void {
  for (const each of [text, shown]) found.texts.add(tidy(each.slice(start, end)));
  for (const { piece, start: at } of pieces) {
    const [from, to] = [Math.max(0, start - at), Math.min(piece.text.length, end - at)];
    if (from >= to) continue;
    const { owner } = piece;
    found.owners.set(owner.element, rule);
    if (owner.rule !== undefined) found.texts.add(tidy(piece.text));
    if (owner.element.closest(REUSED))
      found.doubts.push(
        `it is in an SVG ${owner.element.closest(REUSED)!.localName}, which is drawn elsewhere`,
      );
    else
      for (const box of inkOf(piece, from, to, area))
        found.marks.push({ owner, box, rule, ...positionOf(piece) });
  }
}

function positionOf({ source, owner }: Piece): Pick<Mark, 'position' | 'isGenerated'> {
  if (typeof source !== 'string') return { position: 'static' };
  if (source === 'field') return { position: undefined };
  return { position: getComputedStyle(owner.element, source).position, isGenerated: true };
}
