import type { Size } from '../system/boxes.js';
import { attributeOf, type Element } from './element.js';
import { viewBoxOf } from './size.js';

/** Overrides the size in CSS only, so that the file's scripts still read the original `width` and `height`. */
const FILL_THE_FRAME = [
  ...['width', 'height'].flatMap((side) => [`${side}:100%`, `min-${side}:0`, `max-${side}:none`]),
  'margin:0',
  'box-sizing:border-box',
].map((declaration) => `${declaration}!important`);

const VIEW_BOX_CHANGE = /["']viewBox["']|\.viewBox\b/;

/** The attributes that make the root element fill an iframe of any size. */
export function scaling(root: Element, size: Size, xml: string): Map<string, string> {
  const style = [attributeOf(root, 'style') ?? [], FILL_THE_FRAME].flat().join(';');
  const attributes = new Map([['style', style]]);
  const viewBox = viewBoxOf(root);
  if (!viewBox) attributes.set('viewBox', `0 0 ${size.width} ${size.height}`);
  // If the iframe's size was rounded up, centring would shift every edge by a fraction of a pixel and blur it.
  if (!viewBox || (isCentredOnlyByRounding(root, viewBox, size) && !VIEW_BOX_CHANGE.test(xml))) {
    attributes.set('preserveAspectRatio', 'xMinYMin');
  }
  return attributes;
}

function isCentredOnlyByRounding(root: Element, viewBox: Size, { width, height }: Size): boolean {
  const isFractional = !Number.isInteger(width) || !Number.isInteger(height);
  const isSameShape = Math.abs((width * viewBox.height) / viewBox.width - height) < 0.01;
  return isFractional && isSameShape && attributeOf(root, 'preserveAspectRatio') === undefined;
}
