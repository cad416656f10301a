import type { Box } from '../protocol.js';
import type { Drawn } from './drawn.js';
import { grown, isKnown, mapped, measure, placeOfPseudo, viewport } from './geometry.js';

/** A line of text is seldom higher than this many ems. */
const LINE = 1.3;

/** No script can ask where a pseudo-element is. This gives a box that its text lies within, at worst the viewport. */
export function generatedBox(host: Drawn, pseudo: string, text: string, style: CSSStyleDeclaration): Box {
  const isPositioned = /absolute|fixed/.test(style.position);
  const box = isPositioned ? positionedBox(host, text, style) : boxInFlow(host.boxed, pseudo, text, style);
  return box && isKnown(box) ? box : viewport();
}

function positionedBox(host: Drawn, text: string, style: CSSStyleDeclaration): Box | undefined {
  const block = host.chain.find((each) => each.holds(style.position));
  const { clientLeft = 0, clientTop = 0, scrollLeft = 0, scrollTop = 0 } = block?.element ?? {};
  const page = style.position === 'fixed' ? new DOMMatrix() : new DOMMatrix().translate(-scrollX, -scrollY);
  const outer = block ? block.toViewport?.translate(clientLeft - scrollLeft, clientTop - scrollTop) : page;
  const { box, matrix } = placeOfPseudo(style);
  const spill = { x: widthOf(text, style) - box.width, y: LINE * parseFloat(style.fontSize) - box.height };
  return outer && mapped(grown(box, Math.max(0, spill.x), Math.max(0, spill.y)), outer.multiply(matrix));
}

/** The host's box, with all that overflows it and as far as the pseudo-element's own styles may move it. */
function boxInFlow(host: Drawn, pseudo: string, text: string, style: CSSStyleDeclaration): Box {
  const { element, ownBox, scale } = host;
  const length = (name: string): number => parseFloat(style.getPropertyValue(name)) || 0;
  const { box, transform } = placeOfPseudo(style);
  const moved = style.display === 'inline' || transform.isIdentity ? undefined : mapped(box, transform);
  const travel = moved
    ? Math.hypot(moved.x, moved.y) + Math.max(0, moved.width - box.width, moved.height - box.height)
    : 0;
  const shift = (edge: string): number =>
    travel + Math.abs(length(edge)) + Math.max(0, -length(`margin-${edge}`));
  const em = length('font-size');
  const across = pseudo === '::marker' ? measure(text, style).width + em : element.scrollWidth - ownBox.width;
  const down = Math.max(element.scrollHeight, LINE * em) - ownBox.height;
  return grown(
    host.box,
    (Math.max(0, across) + shift('left')) * scale,
    (Math.max(0, down) + shift('top')) * scale,
  );
}

/** The width of the longest part of a text that cannot wrap. */
function widthOf(text: string, style: CSSStyleDeclaration): number {
  const spacing = parseFloat(style.letterSpacing) || 0;
  const parts = text.split(/^(nowrap|pre)$/.test(style.whiteSpace) ? '\n' : /\s/);
  return Math.max(...parts.map((part) => measure(part, style).width + part.length * spacing));
}
