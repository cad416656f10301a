import type { CursorName } from '../mocks/protocol.js';
import type { View } from '../play/capture.js';
import type { Size } from '../system/boxes.js';
import { cursorScale, drawCursor } from './cursors.js';
import { hexOf } from './text/sprite.js';
import type { LoadedLooks } from './looks.js';
import type { Cues } from '../play/cues/overlay.js';
import type { Theme } from '../options/theme.js';

const ACCENT = '#3b82f6';
const RING_GAP = 5;

/** How far a ripple or the cursor reaches from its point, in CSS pixels. */
const REACH = 28;

export interface DrawnCursor {
  name: CursorName;
  opacity: number;
}

/** An SVG, and its place in the picture. */
export interface Marks {
  svg: string;
  x: number;
  y: number;
}

/** The highlight, the click ripples and the cursor, in an SVG that is no larger than they need. Undefined if there are none. */
export function marksOf(
  cues: Cues,
  looks: LoadedLooks,
  cursor: DrawnCursor | undefined,
  view: View,
  picture: Size,
): Marks | undefined {
  const accent = hexOf(looks.theme.highlight?.color, ACCENT);
  const shapes = [
    highlight(cues, accent, looks.theme.highlight),
    ...(cursor
      ? [
          ...cues.ripples.map((each) => ripple(each, accent)),
          faded(drawCursor(cursor.name, cues, looks), cursor.opacity),
        ]
      : []),
  ].join('');
  const reach = REACH * Math.max(1, cursorScale(looks));
  if (!shapes) return undefined;
  const spanOf = (axis: 'x' | 'y', side: number): [start: number, length: number] => {
    if (cues.highlight) return [0, side];
    const places = [cues.pointer, ...cues.ripples].map((point) => (point[axis] - view[axis]) * view.scale);
    const start = Math.max(0, Math.floor(Math.min(...places) - reach * view.scale));
    return [start, Math.min(side, Math.ceil(Math.max(...places) + reach * view.scale)) - start];
  };
  const [[x, width], [y, height]] = [spanOf('x', picture.width), spanOf('y', picture.height)];
  if (width <= 0 || height <= 0) return undefined;
  const placed = `<g transform="translate(${-x} ${-y}) scale(${view.scale}) translate(${-view.x} ${-view.y})">${shapes}</g>`;
  return {
    x,
    y,
    svg: `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${placed}</svg>`,
  };
}

function faded(shapes: string, opacity: number): string {
  return opacity >= 1 ? shapes : opacity > 0 ? `<g opacity="${opacity}">${shapes}</g>` : '';
}

function highlight(
  { highlight: mark }: Cues,
  accent: string,
  { width: ring = 3, dim = 0.45 }: Theme['highlight'] = {},
): string {
  if (!mark) return '';
  const [x, y] = [mark.box.x - RING_GAP, mark.box.y - RING_GAP];
  const [width, height] = [mark.box.width + 2 * RING_GAP, mark.box.height + 2 * RING_GAP];
  const corner = (dx: number, dy: number): string => `a5 5 0 0 1 ${dx} ${dy}`;
  const hole = `M${x + 5} ${y}h${width - 10}${corner(5, 5)}v${height - 10}${corner(-5, 5)}h${10 - width}${corner(-5, -5)}v${10 - height}${corner(5, -5)}Z`;
  return `<path d="M-9999 -9999H9999V9999H-9999Z${hole}" fill-rule="evenodd" fill="#0f172a" fill-opacity="${dim * mark.strength}"/>
    <path d="${hole}" fill="none" stroke="${accent}" stroke-width="${ring}" stroke-opacity="${mark.strength}"/>`;
}

function ripple({ x, y, age }: Cues['ripples'][number], accent: string): string {
  const radius = 8 + 14 * (1 - (1 - age) ** 2);
  return `<circle cx="${x}" cy="${y}" r="${radius}" fill="${accent}" fill-opacity="${0.3 * (1 - age)}" stroke="${accent}" stroke-width="2" stroke-opacity="${0.8 * (1 - age)}"/>`;
}
