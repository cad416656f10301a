import type { CursorName } from '../../mocks/protocol.js';
import type { CaptionPosition } from '../../options/theme.js';
import type { Point, Box, Size } from '../../system/boxes.js';
import type { AutoZoom } from './auto-zoom.js';
import type { CardCue } from './cards.js';
import type { PressedKeys } from './pressed-keys.js';
import { partFor, UNZOOMED, type Zoom, type ZoomMove } from './zoom.js';

const RIPPLE_SECONDS = 0.4;

type Mechanics = 'keys' | 'autoZoom' | 'zoom' | 'dropTarget' | 'pass' | 'panTo' | 'cuesFor';

/** What the steps have said of one frame, as plain data. Places are in the viewport's CSS pixels. */
export interface Cues extends Omit<Overlay, Mechanics> {
  keys: Pick<PressedKeys, 'groups' | 'opacity'>;
  zoom: ZoomMove;
  /** The cursor that the page asks for under the pointer. */
  cursor: CursorName;
  /** The text of the frame's address bar. */
  address: string | undefined;
  /** The card that covers the page. */
  card?: CardCue;
  /** How far a seamless film has faded back to its first frame, up to 1. */
  backToStart?: number;
}

/** What is to be drawn over the page, which steps change as they go. The page knows nothing of it. */
export class Overlay {
  pointer: Point;
  hasPointed = false;
  isPressed = false;
  isDragging = false;
  /** Where the pointer is going, while it glides. */
  goal: Point | undefined;
  /** What the pointer or the keys last went to. */
  target: Box | undefined;
  /** The length of the output so far. */
  seconds = 0;
  keys: PressedKeys | undefined;
  autoZoom: AutoZoom | undefined;
  /** `age` runs from 0 to 1. */
  ripples: Array<Point & { age: number }> = [];
  caption: { text: string; position?: CaptionPosition } | undefined;
  highlight: { box: Box; strength: number } | undefined;
  zoom = { from: UNZOOMED, to: UNZOOMED, share: 1 };

  private whole: Box;

  constructor(
    { width, height }: Size,
    readonly isFinger: boolean,
    private readonly zoomFollowsPointer = true,
    /** A film has a canvas, where a zoom moves a camera. */
    readonly hasCamera = false,
  ) {
    this.whole = { x: 0, y: 0, width, height };
    this.pointer = { x: Math.floor(width * 0.75), y: Math.floor(height * 0.8) };
  }

  /** The page is about to scroll or to be replaced. */
  dropTarget(): void {
    this.target = undefined;
    this.autoZoom?.out();
  }

  pass(seconds: number): void {
    this.seconds += seconds;
    this.keys?.pass(seconds);
    for (const ripple of this.ripples) ripple.age += seconds / RIPPLE_SECONDS;
    this.ripples = this.ripples.filter(({ age }) => age < 1);
  }

  /** If a zoom leaves `goal` out of the picture, makes the function that pans to it as the pointer glides there. */
  panTo(goal: Point): ((share: number) => void) | undefined {
    if (!this.zoomFollowsPointer) return undefined;
    const from = this.zoom.to;
    // Only a zoom's subject is sure to be shown on a canvas of any shape.
    const { x, y, width, height } = from.subject ?? partFor(from, this.whole);
    if (from.factor === 1 || (goal.x >= x && goal.x < x + width && goal.y >= y && goal.y < y + height))
      return undefined;
    return (share) => (this.zoom = { from, to: { ...goal, factor: from.factor }, share });
  }

  /** `whole` is the part of the viewport that the frame's picture covers. */
  cuesFor(whole: Box, ofPage: Pick<Cues, 'cursor' | 'address'>): Cues {
    this.whole = whole;
    const { keys, autoZoom, zoom, ...plain }: Overlay = this;
    const moveOf = (each: Zoom): ZoomMove => (each.factor === 1 && autoZoom ? autoZoom.move : each);
    return structuredClone({
      ...plain,
      ...ofPage,
      keys: { groups: keys?.groups ?? [], opacity: keys?.opacity ?? 0 },
      zoom: { from: moveOf(zoom.from), to: moveOf(zoom.to), share: zoom.share },
    });
  }
}
