import type { Box, ElementName, SeenElement, SeenPage } from '../protocol.js';
import { nameOf } from './locate.js';
import { motionsIn } from './motions.js';
import { elementNameOf } from './naming.js';
import { hasOwnWidth, isNativeControl, nativePartsOf } from './native-look.js';
import { clipped, inTopViewport as inTop, rectsOfText } from './regions.js';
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

const inTopViewport = (rect: DOMRect): Box => boxOnScreen(inTop(rect));

/** Lists what is in view, for a comparison. */
export class PageDescriber {
  private listed: Element[] = [];
  private pen: OffscreenCanvasRenderingContext2D | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly isRedacted: (element: Element) => boolean,
  ) {}

  /** Measuring fonts may make the page load them, so it is done only if asked for. */
  describe(measuresFonts: boolean): SeenPage {
    const near = new DOMRect(-MARGIN, -MARGIN, innerWidth + 2 * MARGIN, innerHeight + 2 * MARGIN);
    const [elements, fonts] = [[] as SeenElement[], {} as SeenPage['fonts']];
    const motions = motionsIn(this.tree);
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
      const clips = style.overflow !== 'visible' && !element.matches('html, body');
      const inner = clips ? clipped(rect, clip) : clip;
      const isTransformed = around.isTransformed || isTurnedOrScaled(style);
      let { parent } = around;
      const motion = motions.get(element);
      // A panel that is about to open has no area yet, but may be the cause of a difference.
      if (hasArea(clipped(rect, clip)) || (motion && rect.bottom >= near.top && rect.top <= near.bottom)) {
        const words = wordsOf(element, children, inner);
        if (words && this.isRedacted(element)) words.text = '•••';
        if (words && measuresFonts) fonts[style.fontFamily] ??= this.widthOf(style.fontFamily);
        parent = this.listed.push(element) - 1;
        elements.push({
          ...{ path, parent: around.parent, box: inTopViewport(rect), words, isTransformed, motion },
          isNative: isNativeControl(element, style),
          nativeParts: nativePartsOf(element, rect, style).map(([name, part]) => ({
            name,
            box: inTopViewport(part),
          })),
          hasOwnWidth: hasOwnWidth(element),
          scrolledTo: clips ? `${element.scrollLeft},${element.scrollTop}` : undefined,
          isInFlow: !/absolute|fixed/.test(style.position),
          name: element.localName,
          label: nameOf(element),
          isControl: element.closest('button, input, select, textarea') !== null,
          styles: STYLES.map((name) => style.getPropertyValue(name)),
        });
      }
      // Measuring content that the browser has skipped would lay it out, and so change the page.
      if (style.contentVisibility === 'auto' && !hasArea(clipped(rect, near))) return;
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

  /** Names an element of the latest description. */
  nameAt(index: number): ElementName | undefined {
    return this.listed[index] && elementNameOf(this.listed[index]);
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
