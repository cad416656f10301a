import type { CursorName } from '../mocks/protocol.js';
import type { LoadedLooks } from './looks.js';
import type { Cues } from '../play/cues/overlay.js';
import { hexOf, imageOf } from './text/sprite.js';

/** The arrow's height in CSS pixels, when a theme sets none. */
const USUAL_SIZE = 22;
const INK = '#111';

const ARROW = 'M0 0V17.5L4.3 13.6 7.2 20.2 10.2 18.9 7.3 12.4H12.9Z';
const BEAM =
  'M-3.5 -9H-1L0 -8.2 1 -9H3.5V-7.6H1.5L.7 -6.8V6.8L1.5 7.6H3.5V9H1L0 8.2 -1 9H-3.5V7.6H-1.5L-.7 6.8V-6.8L-1.5 -7.6H-3.5Z';
const CROSS = 'M-.7 -9H.7V-.7H9V.7H.7V9H-.7V.7H-9V-.7H-.7Z';
const TWO_WAYS = 'M-10 0L-5 -4.5V-1.1H5V-4.5L10 0 5 4.5V1.1H-5V4.5Z';
const FOUR_WAYS =
  'M-10 0L-6 -3.4V-.9H-.9V-6H-3.4L0 -10 3.4 -6H.9V-.9H6V-3.4L10 0 6 3.4V.9H.9V6H3.4L0 10 -3.4 6H-.9V.9H-6V3.4Z';
const FORBIDDEN =
  'M0 -8A8 8 0 1 1 0 8A8 8 0 1 1 0 -8ZM-4.8 -3.3A5.8 5.8 0 0 0 3.3 4.8ZM4.8 3.3A5.8 5.8 0 0 0 -3.3 -4.8Z';
/** Each hand is two paths: its outline, and the lines between its fingers. */
const HANDS = {
  pointing: [
    'M-1.7 1.7a1.7 1.7 0 0 1 3.4 0V7.4a1.55 1.55 0 0 1 3.1 0V8.2a1.55 1.55 0 0 1 3.1 0V9.4a1.5 1.5 0 0 1 3 0V14Q10.9 17 9 19.2V21H0V19.4Q-3 17 -5.6 12a1.6 1.6 0 0 1 2.6 -1.7L-1.7 12Z',
    'M1.7 7.4V10.6M4.8 8.2V10.8M7.9 9.4V11.4',
  ],
  open: [
    'M-4.4 -5.6a1.5 1.5 0 0 1 3 0V-7.4a1.5 1.5 0 0 1 3 0V-6.6a1.5 1.5 0 0 1 3 0V-4a1.45 1.45 0 0 1 2.9 0V2.6Q7.5 5.6 5.7 7.8V9.6H-2.9V8Q-6 5.6 -8.4 .8a1.6 1.6 0 0 1 2.6 -1.7L-4.4 1Z',
    'M-1.4 -5.6V-1M1.6 -6.6V-1.2M4.6 -4V-.6',
  ],
  closed: [
    'M-4.4 -3a1.5 1.5 0 0 1 3 0V-3.6a1.5 1.5 0 0 1 3 0V-3.2a1.5 1.5 0 0 1 3 0V-2.2a1.45 1.45 0 0 1 2.9 0V2.6Q7.5 5.6 5.7 7.4V9H-2.9V7.4Q-7 4.6 -7 1.4Q-7 -1.2 -4.4 -1.2Z',
    'M-1.4 -3V-.8M1.6 -3.2V-1M4.6 -2.2V-.4M-4.4 -1.2V1.6',
  ],
} as const;

type Shape = { solid: string; turn?: number } | { hand: keyof typeof HANDS };

const SHAPES: Array<[RegExp, Shape]> = [
  [/^pointer$/, { hand: 'pointing' }],
  [/^grab$/, { hand: 'open' }],
  [/^grabbing$/, { hand: 'closed' }],
  [/text$/, { solid: BEAM }],
  [/^(crosshair|cell)$/, { solid: CROSS }],
  [/^(move|all-scroll)$/, { solid: FOUR_WAYS }],
  [/^(not-allowed|no-drop)$/, { solid: FORBIDDEN }],
  [/^(e|w|ew|col)-resize$/, { solid: TWO_WAYS }],
  [/^(n|s|ns|row)-resize$/, { solid: TWO_WAYS, turn: 90 }],
  [/^(nw|se|nwse)-resize$/, { solid: TWO_WAYS, turn: 45 }],
  [/^(ne|sw|nesw)-resize$/, { solid: TWO_WAYS, turn: -45 }],
];

/** How many times its usual size the cursor is. */
export function cursorScale({ theme }: LoadedLooks): number {
  return (theme.cursor?.size ?? USUAL_SIZE) / USUAL_SIZE;
}

/** The cursor to draw, which is not always the one that the page asks for. */
export function cursorNameFor({ cursor: pages, isDragging, goal }: Cues): CursorName {
  if (isDragging) return /resize|crosshair|cell|none|^text/.test(pages) ? pages : 'grabbing';
  // The cursor would flicker as it glides over lines of text.
  return pages === 'over-text' && goal ? 'default' : pages;
}

export function drawCursor(name: CursorName, cues: Cues, looks: LoadedLooks): string {
  const { pointer, isPressed, isFinger } = cues;
  const { color, hotspot } = looks.theme.cursor ?? {};
  const [{ x, y }, scale, image] = [pointer, cursorScale(looks), looks.files.cursor];
  if (image) {
    const unit = (USUAL_SIZE * scale * (isPressed ? 0.86 : 1)) / Math.max(image.width, image.height);
    const [left, top] = [-(hotspot?.x ?? 0) * image.width, -(hotspot?.y ?? 0) * image.height];
    return `<g transform="translate(${x} ${y}) scale(${unit})">${imageOf(image, left, top)}</g>`;
  }
  if (isFinger)
    return `<circle cx="${x}" cy="${y}" r="${(isPressed ? 17 : 20) * scale}" fill="${hexOf(color, '#64748b')}" fill-opacity="${isPressed ? 0.6 : 0.25}" stroke="#fff" stroke-opacity=".8" stroke-width="2"/>`;
  if (name === 'none') return '';
  const shape = SHAPES.find(([names]) => names.test(name))?.[1] ?? { solid: ARROW };
  const isLight = color !== undefined && color.red + color.green + color.blue > 600;
  const [ink, rim] = [hexOf(color, INK), isLight ? INK : '#fff'];
  const drawn =
    'hand' in shape ? hand(HANDS[shape.hand], ink, rim) : solid(shape.solid, shape.turn, ink, rim);
  return `<g transform="translate(${x} ${y}) scale(${(isPressed ? 0.95 : 1.1) * scale})" stroke-linejoin="round">${drawn}</g>`;
}

function solid(path: string, turn = 0, ink: string, rim: string): string {
  const outline = `d="${path}" transform="rotate(${turn})"`;
  return `${shadow(path, turn, path === ARROW ? 4 : 2.6)}<path ${outline} fill="${rim}" stroke="${rim}" stroke-width="${path === ARROW ? 2.6 : 2}"/><path ${outline} fill="${ink}"/>`;
}

function hand([outline, fingers]: readonly string[], ink: string, rim: string): string {
  return `${shadow(outline!, 0, 2.6)}<g stroke="${ink}" stroke-width="1.1" stroke-linecap="round"><path d="${outline}" fill="${rim}"/><path d="${fingers}"/></g>`;
}

function shadow(path: string, turn: number, width: number): string {
  return `<path d="${path}" transform="translate(.5 1.2) rotate(${turn})" fill="none" stroke="#000" stroke-opacity=".2" stroke-width="${width}"/>`;
}
