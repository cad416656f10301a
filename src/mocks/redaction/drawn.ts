import type { Box } from '../protocol.js';
import { mapped, plain, transformOf } from './geometry.js';

const FAR = 1e7;
/** Overflow does not apply to these. */
const NEVER_CLIPPING = /^(inline|contents|ruby.*|table-(row|header|footer|column).*)$/;

/** An element as it is drawn at one moment. What is slow to work out is worked out once, and only if it is needed. */
export class Drawn {
  private knownBox: Box | undefined;
  private knownChain: Drawn[] | undefined;
  private knownMatrix: DOMMatrix | undefined;

  constructor(
    readonly element: Element,
    readonly style: CSSStyleDeclaration,
    /** Through slots and shadow roots. */
    readonly parent: Drawn | undefined,
    /** Its place in the order of the document. */
    readonly index: number,
    /** The rule whose target is this element, or one around it. */
    readonly rule: number | undefined,
  ) {}

  get box(): Box {
    return (this.knownBox ??= plain(this.element.getBoundingClientRect()));
  }

  /** This element, or the nearest around it that has a box. */
  get boxed(): Drawn {
    return this.style.display === 'contents' && this.parent ? this.parent.boxed : this;
  }

  get isInTopLayer(): boolean {
    return this.element.matches(':modal, :popover-open') || this.style.getPropertyValue('overlay') === 'auto';
  }

  /** This element and those around it, as far as their clips, transforms and filters reach it. */
  get chain(): Drawn[] {
    return (this.knownChain ??= [
      ...(this.style.display === 'contents' ? [] : [this]),
      ...(this.isInTopLayer ? [] : (this.parent?.chain ?? [])),
    ]);
  }

  /** How its own transform and those around it turn and scale it. */
  get matrix(): DOMMatrix {
    if (this.knownMatrix) return this.knownMatrix;
    if (this.boxed !== this) return this.boxed.matrix;
    const isTransformable =
      this.style.display !== 'inline' || this.element.matches('iframe, object, embed, svg, svg *');
    const own = isTransformable ? transformOf(this.style) : new DOMMatrix();
    return (this.knownMatrix = this.chain[1]?.matrix.multiply(own) ?? own);
  }

  /** It is neither turned nor flipped. */
  get isUpright(): boolean {
    const { a, b, c, d, m14, m24 } = this.matrix;
    const isTurnedOtherwise = ({ element, style }: Drawn): boolean =>
      style.offsetPath !== 'none' || (element instanceof SVGElement && element.hasAttribute('transform'));
    const isStraight = a > 0 && d > 0 && [b, c, m14, m24].every((each) => Math.abs(each) < 1e-6);
    return isStraight && !this.chain.some(isTurnedOtherwise);
  }

  /** At most how many pixels of the viewport one of its own takes. */
  get scale(): number {
    const { element, matrix, box } = this.boxed;
    const stretchOf = ({ a, b, c, d }: DOMMatrix): number => Math.max(Math.hypot(a, b), Math.hypot(c, d));
    const stated = stretchOf(matrix) * (element.currentCSSZoom ?? 1);
    if (element instanceof SVGGraphicsElement)
      return Math.max(stated, stretchOf(element.getScreenCTM() ?? matrix));
    // Perspective and an SVG's viewBox show only in the size.
    const { offsetWidth = 0, offsetHeight = 0 } = element as HTMLElement;
    const measured = Math.hypot(box.width, box.height) / Math.hypot(offsetWidth + 1, offsetHeight + 1);
    return offsetWidth > 0 && measured > 1.1 * stated ? measured : stated;
  }

  /** From its border box to the viewport. Undefined if its transforms do not explain its box, as under perspective. */
  get toViewport(): DOMMatrix | undefined {
    const { element, box } = this;
    const { a, b, c, d, m14, m24 } = this.matrix.scale(element.currentCSSZoom ?? 1);
    const linear = new DOMMatrix([a, b, c, d, 0, 0]);
    const expected = mapped(this.ownBox, linear);
    const miss = Math.max(Math.abs(expected.width - box.width), Math.abs(expected.height - box.height));
    if (!(miss <= Math.max(1, this.scale)) || m14 !== 0 || m24 !== 0) return undefined;
    return new DOMMatrix().translate(box.x - expected.x, box.y - expected.y).multiply(linear);
  }

  /** Its border box in its own pixels. */
  get ownBox(): Box {
    const { element } = this;
    const { offsetWidth = element.clientWidth, offsetHeight = element.clientHeight } = element as HTMLElement;
    return { x: 0, y: 0, width: offsetWidth, height: offsetHeight };
  }

  /** Its box less its borders, or all of it if it is transformed. */
  get paddingBox(): Box {
    const { box, style, ownBox } = this;
    if (Math.abs(box.width - ownBox.width) + Math.abs(box.height - ownBox.height) > 2 || !this.isUpright)
      return box;
    const [top, right, bottom, left] = ['top', 'right', 'bottom', 'left'].map((edge) =>
      parseFloat(style.getPropertyValue(`border-${edge}-width`)),
    ) as [number, number, number, number];
    return {
      x: box.x + left,
      y: box.y + top,
      width: box.width - left - right,
      height: box.height - top - bottom,
    };
  }

  /** A box that its content certainly stays within, if it clips that. */
  get clip(): Box | undefined {
    const { element, style, parent } = this;
    const isContained = /paint|strict|content/.test(style.contain) || style.contentVisibility === 'auto';
    const [across, down] = [style.overflowX, style.overflowY].map(
      (each) => isContained || each !== 'visible',
    );
    if (!(across || down) || NEVER_CLIPPING.test(style.display) || element instanceof SVGElement)
      return undefined;
    const isForViewport = !parent || (element === document.body && parent.style.overflow === 'visible');
    const hasMargin = parseFloat(/[\d.]+/.exec(style.overflowClipMargin ?? '')?.[0] ?? '0') > 0;
    if (isForViewport || hasMargin || (across !== down && !this.isUpright)) return undefined;
    return {
      ...this.paddingBox,
      ...(!across && { x: -FAR, width: 2 * FAR }),
      ...(!down && { y: -FAR, height: 2 * FAR }),
    };
  }

  /** True if it is certainly the containing block of descendants that have this `position`. */
  holds(position: string): boolean {
    const { style, parent } = this;
    if (!/absolute|fixed/.test(position) || (position === 'absolute' && style.position !== 'static'))
      return true;
    if (style.display === 'inline' || !parent) return false;
    const { transform, translate, rotate, scale, perspective, filter, backdropFilter } = style;
    return (
      [transform, translate, rotate, scale, perspective, filter, backdropFilter].some(isSet) ||
      /transform|filter/.test(style.willChange) ||
      /paint|layout|strict|content/.test(style.contain)
    );
  }
}

/** False for `none`, and for a property that the browser lacks. */
export function isSet(value: string | undefined): boolean {
  return Boolean(value) && value !== 'none';
}
