import { originalOf } from '../browser-ui/pop-over.js';
import { ancestorsOf } from '../document/ancestors.js';
import type { Tree } from '../document/tree.js';
import { originalsOf } from '../document/uses.js';
import { Drawn } from './drawn.js';
import { nearViewport, overlaps } from './geometry.js';

const UNDRAWN_IN_SVG = /^(defs|symbol|title|desc|metadata|style|script)$/;
const FIELDS = /^(input|textarea|select|option|optgroup|img|use)$/;
/** The children of these are not drawn. */
const REPLACED = /^(input|textarea|iframe|frame|canvas|video|audio)$/;
const TEXTLESS_INPUTS = /^(checkbox|radio|range|color|hidden)$/;

/** Text that is drawn in one place: a text node, a pseudo-element's content, or all that a field shows. */
export interface Piece {
  text: string;
  owner: Drawn;
  source: Text | '::before' | '::after' | '::marker' | 'field';
  /** What lies between it and the piece before. Pieces that are `placed`, such as flex items, may still touch. */
  gap: 'none' | 'space' | 'placed' | 'block';
  /** The nearest element around it that is not inline. */
  block: Element;
}

export interface Reading {
  /** In the order of the document. */
  pieces: Piece[];
  /** The elements that are in or near the viewport, or in a rule's target. */
  elements: Drawn[];
}

/** Goes through all that the document draws. `targets` has the rule for each element that a rule names. */
export function readDocument(tree: Tree, targets: Map<Element, number>): Reading {
  const reading: Reading = { pieces: [], elements: [] };
  const near = nearViewport();
  let [gap, count] = ['block' as Piece['gap'], 0];
  const widen = (wider: Piece['gap']): void => {
    if (gap !== 'block' && (wider !== 'space' || gap === 'none')) gap = wider;
  };
  const add = (text: string, owner: Drawn, source: Piece['source'], block: Element): void => {
    if (text.trim() === '')
      return void (text && widen(text.includes('\n') && keepsLines(owner) ? 'block' : 'space'));
    const shown = text.includes('\n') && !keepsLines(owner) ? text.replaceAll('\n', ' ') : text;
    reading.pieces.push({ text: shown, owner, source, gap, block });
    gap = 'none';
  };

  const visit = (element: Element, parent: Drawn | undefined, outer: Element, isItem: boolean): void => {
    const [style, name, isSvg] = [
      getComputedStyle(element),
      element.localName,
      element instanceof SVGElement,
    ];
    const { display } = style;
    if (display === 'none' || (isSvg && UNDRAWN_IN_SVG.test(name))) return;
    if (name === 'br') return widen('space');
    const rule = parent?.rule ?? (targets.size > 0 ? ruleFor(element, targets) : undefined);
    const drawn = new Drawn(element, style, parent, count++, rule);
    const isClose = overlaps(drawn.box, near);
    if (isClose || rule !== undefined) reading.elements.push(drawn);
    // Measuring what the browser has skipped would make it lay that out.
    if (!isClose && display !== 'inline' && style.contentVisibility !== 'visible') return widen('block');

    const isField = FIELDS.test(name);
    const isInline = /^(inline|contents|ruby)/.test(display) && !isField && name !== 'text';
    const isPlaced =
      isClose && !isField && (isItem || isSvg || style.position === 'absolute' || style.float !== 'none');
    const edge = isInline ? undefined : isPlaced ? 'placed' : 'block';
    const block = isInline ? outer : element;
    const addGenerated = (pseudo: '::before' | '::after' | '::marker'): void => {
      if (isClose && !isSvg) add(generatedText(element, pseudo), drawn, pseudo, block);
    };
    if (edge) widen(edge);
    if (isField) add(textOfField(element), drawn, 'field', block);
    if (display.includes('list-item')) addGenerated('::marker');
    addGenerated('::before');
    const hasItems = display === 'contents' ? isItem : /flex|grid/.test(display);
    for (const child of REPLACED.test(name) ? [] : childrenOf(element, tree)) {
      if (child.nodeType === Node.TEXT_NODE || child.nodeType === Node.CDATA_SECTION_NODE)
        add((child as Text).data, drawn, child as Text, block);
      else if (child.nodeType === Node.ELEMENT_NODE) visit(child as Element, drawn, block, hasItems);
    }
    addGenerated('::after');
    if (edge) widen(edge);
  };
  if (document.documentElement) visit(document.documentElement, undefined, document.documentElement, false);
  return reading;
}

function keepsLines({ style }: Drawn): boolean {
  return /^(pre|break)/.test(style.whiteSpace);
}

function childrenOf(element: Element, tree: Tree): Node[] {
  const slotted = element.localName === 'slot' ? ((element as HTMLSlotElement).assignedNodes?.() ?? []) : [];
  if (slotted.length > 0) return slotted;
  const children: Node[] = [];
  for (let child = (tree.shadowRootOf(element) ?? element).firstChild; child; child = child.nextSibling)
    children.push(child);
  const isShut =
    element.localName === 'details' &&
    getComputedStyle(element, '::details-content').contentVisibility === 'hidden';
  return isShut ? children.filter((child) => (child as Element).localName === 'summary') : children;
}

/** An element is covered as well if it shows a copy of a target. */
function ruleFor(element: Element, targets: Map<Element, number>): number | undefined {
  const original = originalOf.get(element);
  const copied = original
    ? [original, ...ancestorsOf(original)]
    : element.localName === 'select'
      ? [...((element as HTMLSelectElement).selectedOptions ?? [])]
      : element instanceof SVGUseElement
        ? [...originalsOf(element)]
        : [];
  return targets.get(element) ?? copied.map((each) => targets.get(each)).find((rule) => rule !== undefined);
}

function textOfField(element: Element): string {
  const { localName, value, placeholder, type, files } = element as HTMLInputElement;
  if (localName === 'use')
    return [...originalsOf(element as SVGUseElement)]
      .flatMap((each) => (each.localName === 'text' ? [each.textContent] : []))
      .join(' ');
  if (element.namespaceURI !== 'http://www.w3.org/1999/xhtml') return '';
  if (localName === 'img')
    return (element as HTMLImageElement).naturalWidth > 0 ? '' : (element as HTMLImageElement).alt;
  if (localName.startsWith('opt')) return (element as HTMLOptionElement).label;
  if (localName === 'select') {
    const { multiple, size, selectedOptions } = element as HTMLSelectElement;
    return multiple || size > 1 ? '' : (selectedOptions[0]?.label ?? '');
  }
  if (files) return Array.from(files, ({ name }) => name).join(' ');
  if (TEXTLESS_INPUTS.test(type) || (type === 'password' && value)) return '';
  return value || placeholder;
}

function generatedText(element: Element, pseudo: string): string {
  const style = getComputedStyle(element, pseudo);
  const { content } = style;
  if (content === 'none' || content === 'normal' || style.display === 'none') return '';
  const parts = content.matchAll(/url\("(?:[^"\\]|\\.)*"\)|"((?:[^"\\]|\\.)*)"|attr\(([^\s,)]+)/gs);
  const unescaped = (text: string): string =>
    text.replace(/\\(?:([\da-f]{1,6}) ?|(.))/gis, (_, code?: string, character?: string) =>
      code ? String.fromCodePoint(parseInt(code, 16)) : character!,
    );
  return Array.from(parts, ([, text, attribute]) =>
    attribute ? (element.getAttribute(attribute) ?? '') : unescaped(text ?? ''),
  ).join('');
}
