import type { Box } from '../protocol.js';

export function viewport(): Box {
  return { x: 0, y: 0, width: innerWidth, height: innerHeight };
}

/** What is laid out within this may be seen, with its shadow or with what sticks out of it. */
export function nearViewport(): Box {
  return grown(viewport(), 200);
}

export function plain({ x, y, width, height }: Box): Box {
  return { x, y, width, height };
}

export function grown({ x, y, width, height }: Box, across: number, down = across): Box {
  return { x: x - across, y: y - down, width: width + 2 * across, height: height + 2 * down };
}

/** The common part, in a list that is empty if there is none. */
export function common(a: Box, b: Box): Box[] {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? [{ x, y, width, height }] : [];
}

export function overlaps(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** What is left of `box` around `hole`. */
export function without(box: Box, hole: Box): Box[] {
  const [cut] = common(box, hole);
  if (!cut) return [box];
  const [right, bottom] = [cut.x + cut.width, cut.y + cut.height];
  return [
    { ...box, height: cut.y - box.y },
    { ...box, y: bottom, height: box.y + box.height - bottom },
    { ...cut, x: box.x, width: cut.x - box.x },
    { ...cut, x: right, width: box.x + box.width - right },
  ].filter(({ width, height }) => width > 1e-6 && height > 1e-6);
}

/** The upright box around a transformed one. */
export function mapped({ x, y, width, height }: Box, matrix: DOMMatrix): Box {
  const corners = [x, x + width].flatMap((cx) =>
    [y, y + height].map((cy) => matrix.transformPoint({ x: cx, y: cy })),
  );
  const [xs, ys] = [corners.map((at) => at.x / at.w), corners.map((at) => at.y / at.w)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { x: left, y: top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
}

/** A computed length or percentage in pixels. NaN for anything else, such as `calc()`. */
export function lengthOf(value: string, whole: number): number {
  const [, number, unit] = /^([-\d.e+]+)(px|%)?$/.exec(value) ?? [];
  return unit === '%' ? (Number(number) * whole) / 100 : Number(number);
}

/** The `rotate`, `scale` and `transform` of a style as one matrix. */
export function transformOf({ rotate, scale, transform }: CSSStyleDeclaration): DOMMatrix {
  const functions: string[] = [];
  if (rotate && rotate !== 'none') {
    const axis = rotate.split(' ');
    const angle = axis.pop()!;
    functions.push(
      axis.length === 3 ? `rotate3d(${String(axis)}, ${angle})` : `rotate${axis[0] ?? ''}(${angle})`,
    );
  }
  if (scale && scale !== 'none') functions.push(`scale(${String(scale.split(' ').slice(0, 2))})`);
  // A box that is not laid out has its transform as written, which a matrix may not take.
  if (transform.startsWith('matrix')) functions.push(transform);
  return new DOMMatrix(functions.join(' '));
}

/** A pseudo-element's border box, its own transform, and if it is positioned, the matrix to its containing block. */
export function placeOfPseudo(style: CSSStyleDeclaration): {
  box: Box;
  transform: DOMMatrix;
  matrix: DOMMatrix;
} {
  const sum = (...names: string[]): number =>
    names.reduce((total, name) => total + parseFloat(style.getPropertyValue(name)), 0);
  const side = (name: string, ...edges: string[]): number =>
    sum(name) +
    (style.boxSizing === 'border-box'
      ? 0
      : sum(...edges.flatMap((edge) => [`padding-${edge}`, `border-${edge}-width`])));
  const [width, height] = [side('width', 'left', 'right'), side('height', 'top', 'bottom')];
  const [shiftX = '0', shiftY = '0'] = style.translate === 'none' ? [] : style.translate.split(' ');
  const [originX = 0, originY = 0] = style.transformOrigin.split(' ').map(parseFloat);
  const transform = new DOMMatrix()
    .translate(originX + lengthOf(shiftX, width), originY + lengthOf(shiftY, height))
    .multiply(transformOf(style))
    .translate(-originX, -originY);
  const matrix = new DOMMatrix()
    .translate(sum('left', 'margin-left'), sum('top', 'margin-top'))
    .multiply(transform);
  return { box: { x: 0, y: 0, width, height }, transform, matrix };
}

export function isKnown({ x, y, width, height }: Box): boolean {
  return Number.isFinite(x + y + width + height);
}

let pen: OffscreenCanvasRenderingContext2D | undefined;

export function measure(text: string, style: CSSStyleDeclaration): TextMetrics {
  pen ??= new OffscreenCanvas(1, 1).getContext('2d')!;
  pen.font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  return pen.measureText(text);
}
