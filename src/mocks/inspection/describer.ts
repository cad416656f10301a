import type { Box, SeenElement, SeenPage } from '../protocol.js';
import { clipped, inTopViewport as inTop, rectsOfText, selectorOf } from './regions.js';
import type { Tree } from '../document/tree.js';
import { boxOnScreen } from '../document/viewport.js';

/** Elements this far outside the viewport are listed too, because the other side of a comparison may show them. */
const MARGIN = 200;
const MOST_ELEMENTS = 3000;
const FONT_SAMPLE = 'Hamburgefonstiv 0123456789 mmmiiiWWW';
const STYLES = [
  ...['color', 'font-size', 'font-weight', 'font-style'],
  ...['text-decoration-line', 'text-transform', 'font-family'],
  ...['background-color', 'opacity', 'transform', 'translate', 'rotate', 'scale', 'filter', 'box-shadow'],
  ...['border-top-width', 'border-top-color', 'border-bottom-width', 'border-bottom-color'],
  ...['border-top-left-radius', 'fill', 'stroke', 'visibility', 'text-align', 'letter-spacing'],
  ...['padding-top', 'padding-left', 'margin-top'],
];
const ALWAYS_NATIVE =
  'select, progress, meter, audio, input:is([type=checkbox], [type=radio], [type=range], [type=color], [type=file], [type=date], [type=time], [type=datetime-local])';
const GRIP_PIXELS = 18;

const inTopViewport = (rect: DOMRect): Box => boxOnScreen(inTop(rect));

/** Lists what is in view, for a comparison. */
export class PageDescriber {
  private listed: Element[] = [];
  private pen: OffscreenCanvasRenderingContext2D | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly isRedacted: (element: Element) => boolean,
  ) {}

  describe(): SeenPage {
    const near = new DOMRect(-MARGIN, -MARGIN, innerWidth + 2 * MARGIN, innerHeight + 2 * MARGIN);
    const [elements, fonts] = [[] as SeenElement[], {} as SeenPage['fonts']];
    this.listed = [];
    const visit = (
      element: Element,
      path: string,
      clip: DOMRect,
      around: { parent?: number; isTransformed: boolean },
    ): void => {
      const style = getComputedStyle(element);
      if (style.display === 'none' || elements.length >= MOST_ELEMENTS) return;
      if (style.position === 'fixed') clip = near;
      const rect = element.getBoundingClientRect();
      const children = [...element.childNodes, ...(this.tree.shadowRootOf(element)?.childNodes ?? [])];
      const inner =
        style.overflow === 'visible' || element.matches('html, body') ? clip : clipped(rect, clip);
      const isTransformed = around.isTransformed || isTurnedOrScaled(style);
      let { parent } = around;
      if (hasArea(clipped(rect, clip))) {
        const words = wordsOf(element, children, inner);
        if (words && this.isRedacted(element)) words.text = '•••';
        if (words) fonts[style.fontFamily] ??= this.widthOf(style.fontFamily);
        parent = this.listed.push(element) - 1;
        elements.push({
          ...{ path, parent: around.parent, box: inTopViewport(rect), words, isTransformed },
          nativePart: nativePartOf(element, rect, style),
          isInFlow: !/absolute|fixed/.test(style.position),
          name: element.localName,
          isControl: element.closest('button, input, select, textarea') !== null,
          styles: STYLES.map((name) => style.getPropertyValue(name)),
        });
      }
      const counts = new Map<string, number>();
      for (const child of children.filter((each) => each instanceof Element)) {
        // Number a child only among similar siblings, so that one extra element does not change all later paths.
        const kind = `${child.localName}#${child.getAttribute('id') ?? ''}.${child.classList[0] ?? ''}`;
        counts.set(kind, (counts.get(kind) ?? 0) + 1);
        visit(child, hashed(`${path}/${kind}${counts.get(kind)}`), inner, { parent, isTransformed });
      }
    };
    visit(document.documentElement, '', near, { isTransformed: false });
    return { styleNames: STYLES, elements, fonts };
  }

  /** A selector for an element of the latest description. */
  selectorAt(index: number): string | undefined {
    return this.listed[index] && selectorOf(this.listed[index]);
  }

  /** Measures a sample in a list of font families, and finds the first family that is available. */
  private widthOf(families: string): SeenPage['fonts'][string] {
    const pen = (this.pen ??= new OffscreenCanvas(1, 1).getContext('2d')!);
    const measure = (list: string): number => (
      (pen.font = `100px ${list}`),
      pen.measureText(FONT_SAMPLE).width
    );
    const exists = (name: string): boolean => measure(`${name}, monospace`) === measure(`${name}, serif`);
    return { width: measure(families), used: families.split(/, */).find(exists) ?? 'the default font' };
  }
}

/** The element's own text or a field's state. Undefined if it is not legible. */
function wordsOf(element: Element, children: Node[], clip: DOMRect): SeenElement['words'] {
  const isField = element.matches('input, select, textarea, progress, meter');
  const rects = isField ? [element.getBoundingClientRect()] : children.flatMap(rectsOfText);
  const shown = rects
    .map((rect) => clipped(rect, clip))
    .filter(({ width, height }) => width > 2 && height > 2);
  if (shown.length === 0 || !element.checkVisibility({ opacityProperty: true, visibilityProperty: true }))
    return undefined;
  const text = isField
    ? stateOf(element as HTMLInputElement)
    : children
        .map((node) => (node instanceof Text ? node.data : ''))
        .join('')
        .replace(/\s+/g, ' ')
        .trim();
  return { text, box: inTopViewport(around(shown)) };
}

function stateOf(field: HTMLInputElement): string {
  if (field.type === 'checkbox' || field.type === 'radio') return field.checked ? 'checked' : 'not checked';
  if (field.type === 'password') return '•'.repeat(field.value.length);
  if (field instanceof HTMLSelectElement)
    return Array.from(field.selectedOptions, ({ label }) => label).join(', ');
  return String(field.value || (field.placeholder ?? ''));
}

/** The part of a form control that each browser draws in its own way. */
function nativePartOf(element: Element, rect: DOMRect, style: CSSStyleDeclaration): Box | undefined {
  const isUnstyled = element.matches('button, input, textarea') && /set$/.test(style.borderTopStyle);
  if (style.appearance !== 'none' && (isUnstyled || element.matches(ALWAYS_NATIVE)))
    return inTopViewport(rect);
  if (element.localName !== 'textarea' || style.resize === 'none') return undefined;
  return inTopViewport(
    new DOMRect(rect.right - GRIP_PIXELS, rect.bottom - GRIP_PIXELS, GRIP_PIXELS, GRIP_PIXELS),
  );
}

function isTurnedOrScaled({ transform, rotate, scale }: CSSStyleDeclaration): boolean {
  return (
    !/^(none|matrix\(1, 0, 0, 1,.*)$/.test(transform) ||
    !/^(none|0deg)$/.test(rotate) ||
    !/^(none|1)$/.test(scale)
  );
}

function around(rects: DOMRect[]): DOMRect {
  const [left, top] = [Math.min(...rects.map(({ x }) => x)), Math.min(...rects.map(({ y }) => y))];
  const [right, bottom] = [
    Math.max(...rects.map((each) => each.right)),
    Math.max(...rects.map((each) => each.bottom)),
  ];
  return new DOMRect(left, top, right - left, bottom - top);
}

function hasArea({ width, height }: DOMRect): boolean {
  return width > 0 && height > 0;
}

/** Keeps the paths of a deep document short. */
function hashed(text: string): string {
  let [one, other] = [0, 0];
  for (let index = 0; index < text.length; index++) {
    one = Math.imul(one ^ text.charCodeAt(index), 16777619);
    other = (Math.imul(other, 131) + text.charCodeAt(index)) | 0;
  }
  return `${(one >>> 0).toString(36)}-${(other >>> 0).toString(36)}`;
}
