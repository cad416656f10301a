import type { Box } from '../protocol.js';
import type { Drawn } from './drawn.js';
import { generatedBox } from './generated.js';
import { grown, measure, overlaps, plain } from './geometry.js';
import type { Piece } from './reading.js';

/** How far glyphs usually stick out of their boxes sideways, in ems. */
const OVERHANG = { upright: 0.08, slanted: 0.3 };
/** A margin that ink has forced rises in steps of this many ems, so that it says little about the letters. */
const STEP = 0.25;
/** Anti-aliasing reaches this many pixels beyond a shape. */
const SOFT_EDGE = 1;
/** Every bar has room for these, so that its size does not tell which letters it covers. */
const REACHING_LETTERS = 'jÅÉgyQ_|f';
const LONGEST_SAMPLE = 500;

/** Boxes around all that these characters of a piece put on the screen, before anything clips or filters it. Those outside `area` are left out. */
export function inkOf(piece: Piece, start: number, end: number, area: Box | undefined): Box[] {
  const { source, owner, text } = piece;
  const { element } = owner;
  const isPseudo = typeof source === 'string' && source !== 'field';
  const style = isPseudo ? getComputedStyle(element, source) : owner.style;
  if (style.visibility !== 'visible' || (isPseudo && style.opacity === '0')) return [];
  if (source === 'field' && element.localName !== 'use') return [insideOf(owner)];
  const boxes = isPseudo
    ? [generatedBox(owner, source, text, style)]
    : source === 'field'
      ? [owner.box]
      : boxesOfRange(element, source, start, end);
  if (area && !boxes.some((box) => overlaps(box, area))) return [];
  const { across, down } = marginsOf(style, text.slice(start, end).slice(0, LONGEST_SAMPLE));
  const isLevel =
    owner.isUpright && style.writingMode === 'horizontal-tb' && !element.closest('textPath, [rotate]');
  const { scale } = owner;
  const [x, y] = isLevel ? [across, down] : [across + down, across + down];
  return boxes
    .filter(({ width, height }) => width > 0 && height > 0)
    .map((box) => grown(box, x * scale + SOFT_EDGE, y * scale + SOFT_EDGE));
}

/** The boxes of an element that a rule names. */
export function boxesOfTarget(drawn: Drawn): Box[] {
  const { element, style } = drawn;
  if (style.visibility !== 'visible') return [];
  if (element instanceof SVGElement) return [grown(drawn.box, strokeOf(style) * drawn.scale)];
  return Array.from(element.getClientRects(), plain).filter(({ width, height }) => width > 0 && height > 0);
}

/** How far a filter, such as a blur or a drop shadow, carries a pixel. */
export function reachOfFilter(filter: string): number {
  const sum = (pattern: RegExp, reach: (numbers: number[]) => number): number =>
    [...filter.matchAll(pattern)].reduce(
      (total, [, ...numbers]) => total + reach(numbers.map((each) => Math.abs(Number(each)))),
      0,
    );
  return (
    sum(/blur\((\S+)px/g, ([deviation]) => 3 * deviation! + SOFT_EDGE) +
    sum(/(\S+)px (\S+)px (\S+)px/g, ([x, y, deviation]) => Math.max(x!, y!) + 3 * deviation! + SOFT_EDGE)
  );
}

/** No script can tell where the characters in a field are. A field clips them, and if they fit they keep off its padding. */
function insideOf({ element, style, box, paddingBox }: Drawn): Box {
  const { value, type, scrollWidth, clientWidth, scrollHeight, clientHeight } = element as HTMLInputElement;
  const fits = value && type !== 'file' && scrollWidth <= clientWidth && scrollHeight <= clientHeight;
  if (!element.matches('input, textarea') || !fits || paddingBox === box || style.textIndent !== '0px')
    return paddingBox;
  const { across, down } = marginsOf(style, value.slice(0, LONGEST_SAMPLE));
  const { fontBoundingBoxAscent, fontBoundingBoxDescent } = measure('', style);
  const fontHeight = fontBoundingBoxAscent + fontBoundingBoxDescent;
  const least = (...lengths: string[]): number => Math.min(...lengths.map(parseFloat));
  const room = paddingBox.height - parseFloat(style.paddingTop) - parseFloat(style.paddingBottom);
  const spill = Math.max(0, fontHeight - Math.min(room, parseFloat(style.lineHeight) || room));
  const x = least(style.paddingLeft, style.paddingRight) - across - SOFT_EDGE;
  const y = least(style.paddingTop, style.paddingBottom) - down - spill - SOFT_EDGE;
  return grown(paddingBox, -(Math.max(0, x) || 0), -(Math.max(0, y) || 0));
}

function boxesOfRange(owner: Element, node: Text, start: number, end: number): Box[] {
  // Firefox misplaces a range of SVG text that is scaled, on a path or placed letter by letter.
  const svgText = owner.closest('text');
  if (svgText) return [plain(svgText.getBoundingClientRect())];
  const range = document.createRange();
  range.setStart(node, start);
  range.setEnd(node, end);
  return Array.from(range.getClientRects(), plain);
}

function marginsOf(style: CSSStyleDeclaration, text: string): { across: number; down: number } {
  const em = parseFloat(style.fontSize);
  const [usual, own] = [overhangOf(REACHING_LETTERS, style), overhangOf(text, style)];
  const atLeast = (least: number, needed: number): number =>
    needed <= least ? least : Math.ceil(needed / (STEP * em)) * STEP * em;
  const overhang = em * (style.fontStyle === 'normal' ? OVERHANG.upright : OVERHANG.slanted);
  const shadows = [...style.textShadow.matchAll(/(\S+)px (\S+)px (\S+)px/g)].map(
    ([, x, y, blur]) => Math.max(Math.abs(Number(x)), Math.abs(Number(y))) + 1.5 * Number(blur) + SOFT_EDGE,
  );
  const around = Math.max(0, ...shadows) + (parseFloat(style.webkitTextStrokeWidth) || 0) + strokeOf(style);
  // Negative spacing takes room from the last letter's box, and not from its glyph.
  const squeezed = Math.max(0, -parseFloat(style.letterSpacing) || 0);
  return {
    across: around + squeezed + atLeast(Math.max(overhang, usual.across), own.across),
    down: around + atLeast(usual.down, own.down),
  };
}

function overhangOf(text: string, style: CSSStyleDeclaration): { across: number; down: number } {
  const ink = measure(text, style);
  return {
    across: Math.max(ink.actualBoundingBoxLeft, ink.actualBoundingBoxRight - ink.width),
    down: Math.max(
      0,
      ink.actualBoundingBoxAscent - ink.fontBoundingBoxAscent,
      ink.actualBoundingBoxDescent - ink.fontBoundingBoxDescent,
    ),
  };
}

/** A pointed corner reaches out twice as far as a stroke is wide. */
function strokeOf({ stroke, strokeWidth }: CSSStyleDeclaration): number {
  return stroke === 'none' ? 0 : 2 * (parseFloat(strokeWidth) || 0);
}
