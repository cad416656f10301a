import type { Size } from '../system/boxes.js';
import { SvgFault } from './fault.js';
import { numbersOf, pixelsOf } from './lengths.js';
import { attributeOf, type Element } from './element.js';
import { styleOfRoot } from './root-style.js';

/** The size that the root element states. A missing side follows from the aspect ratio of the viewBox. */
export function statedSize(root: Element, styleSheet: string): Partial<Size> {
  const style = styleOfRoot(root, styleSheet);
  const valueOf = (name: string): string | undefined => style.get(name) ?? attributeOf(root, name);
  const fontSize = pixelsOf(valueOf('font-size'));
  const [width, height] = ['width', 'height'].map((name) => {
    // A CSS `width: 100%` gives no size in pixels, so fall back on the attribute.
    const pixels = pixelsOf(style.get(name), fontSize) ?? pixelsOf(attributeOf(root, name), fontSize);
    if (pixels === 0) throw new SvgFault(`its ${name} is 0, so it draws nothing; give <svg> a size`);
    return pixels !== undefined && pixels > 0 ? pixels : undefined;
  });
  const viewBox = viewBoxOf(root);
  if (!viewBox || (width && height)) return { width, height };
  if (width) return { width, height: (width * viewBox.height) / viewBox.width };
  return height ? { width: (height * viewBox.width) / viewBox.height, height } : viewBox;
}

/** The size of the viewBox. Undefined if there is none, or a browser would ignore it as invalid. */
export function viewBoxOf(root: Element): Size | undefined {
  const text = attributeOf(root, 'viewBox') ?? '';
  const numbers = numbersOf(text);
  const [, , width = NaN, height = NaN] = numbers;
  if (numbers.length !== 4 || /[^\d\s,.e+-]/i.test(text) || !numbers.every(Number.isFinite)) return undefined;
  if (width === 0 || height === 0)
    throw new SvgFault('its viewBox is empty, so it draws nothing; give it a size');
  return width > 0 && height > 0 ? { width, height } : undefined;
}
