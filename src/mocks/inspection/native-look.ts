// What each browser draws or sizes in its own way, although the page is the same.

const ALWAYS_NATIVE =
  'select, progress, meter, audio, input:is([type=checkbox], [type=radio], [type=range], [type=color], [type=file], [type=date], [type=time], [type=datetime-local])';
/** Chrome's own border of a textarea, in light and in dark. Other controls have an inset or outset one. */
const TEXTAREA_BORDER = /^1px solid rgb\((118, 118, 118|133, 133, 133)\)$/;
const GRIP_PIXELS = 18;
const FIELD_BUTTON_PIXELS = 24;
/** How far a focus ring reaches to either side of where the outline begins. */
const RING_PIXELS = 4;

export function isNativeControl(element: Element, style: CSSStyleDeclaration): boolean {
  const isUnstyled =
    (element.matches('button, input, textarea') && /set$/.test(style.borderTopStyle)) ||
    (element.localName === 'textarea' && TEXTAREA_BORDER.test(style.borderTop));
  return style.appearance !== 'none' && (isUnstyled || element.matches(ALWAYS_NATIVE));
}

/** By name: a textarea's grip, the buttons at the end of a field, and the four sides of the browser's focus ring. */
export function nativePartsOf(
  element: Element,
  rect: DOMRect,
  style: CSSStyleDeclaration,
): Array<[string, DOMRect]> {
  const parts: Array<[string, DOMRect]> = [];
  const { left, top, right, bottom, height } = rect;
  if (element.localName === 'textarea' && style.resize !== 'none')
    parts.push(['grip', new DOMRect(right - GRIP_PIXELS, bottom - GRIP_PIXELS, GRIP_PIXELS, GRIP_PIXELS)]);
  if (element.matches('input:is([type=number], [type=search], [list])')) {
    const isRightToLeft = style.direction === 'rtl';
    const width = FIELD_BUTTON_PIXELS + parseFloat(isRightToLeft ? style.paddingLeft : style.paddingRight);
    parts.push(['buttons', new DOMRect(isRightToLeft ? left : right - width, top, width, height)]);
  }
  if (style.outlineStyle === 'auto')
    parts.push(...ringOf(rect, style).map((side, place): [string, DOMRect] => [`ring ${place}`, side]));
  return parts;
}

function ringOf({ x, y, width, height }: DOMRect, style: CSSStyleDeclaration): DOMRect[] {
  const outside = RING_PIXELS + Math.max(0, parseFloat(style.outlineOffset));
  const radius = Math.min(parseFloat(style.borderTopLeftRadius) || 0, width / 2, height / 2);
  // A rounded corner cuts this far into the box.
  const thickness = outside + RING_PIXELS + 0.3 * radius;
  const outer = new DOMRect(x - outside, y - outside, width + 2 * outside, height + 2 * outside);
  return [
    new DOMRect(outer.x, outer.y, outer.width, thickness),
    new DOMRect(outer.x, outer.bottom - thickness, outer.width, thickness),
    new DOMRect(outer.x, outer.y, thickness, outer.height),
    new DOMRect(outer.right - thickness, outer.y, thickness, outer.height),
  ];
}

/** True of a field whose width the page leaves to the browser. Firefox can tell only of a width in the `style` attribute. */
export function hasOwnWidth(element: Element): boolean {
  if (!element.matches('input, textarea, select')) return false;
  const width = element.computedStyleMap?.().get('width')?.toString() ?? (element as HTMLElement).style.width;
  return !width || width === 'auto';
}
