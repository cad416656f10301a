import type { Point } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';
import type { Size } from '../../options/picture.js';
import type { AutoZoom } from './auto-zoom.js';
import type { PressedKeys } from './pressed-keys.js';
import { between, partFor, UNZOOMED, type Zoom } from './zoom.js';

const RIPPLE_SECONDS = 0.4;

/** What is drawn over the page, in the viewport's CSS pixels. The page knows nothing of it. */
export class Overlay {
  pointer: Point;
  hasPointed = false;
  isFinger = false;
  isPressed = false;
  isDragging = false;
  zoomFollowsPointer = true;
  /** While the pointer glides, where to. */
  goal: Point | undefined;
  /** What the pointer or the keys last went to. */
  target: Box | undefined;
  /** Of the output so far. */
  seconds = 0;
  keys: PressedKeys | undefined;
  autoZoom: AutoZoom | undefined;
  /** `age` runs from 0 to 1. */
  ripples: Array<Point & { age: number }> = [];
  caption: { text: string; position: 'top' | 'bottom' } | undefined;
  highlight: { box: Box; strength: number } | undefined;
  zoom = { from: UNZOOMED, to: UNZOOMED, share: 1 };

  private whole: Box;

  constructor({ width, height }: Size) {
    this.whole = { x: 0, y: 0, width, height };
    this.pointer = { x: Math.floor(width * 0.75), y: Math.floor(height * 0.8) };
  }

  setButton(isDown: boolean, isRecorded: boolean): void {
    this.isPressed = isDown;
    if (isDown && isRecorded) this.ripples.push({ ...this.pointer, age: 0 });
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
    const { x, y, width, height } = partFor(from, this.whole);
    if (from.factor === 1 || (goal.x >= x && goal.x < x + width && goal.y >= y && goal.y < y + height))
      return undefined;
    return (share) => (this.zoom = { from, to: { ...goal, factor: from.factor }, share });
  }

  /** The part of `whole` that is shown. */
  visiblePart(whole: Box): Box {
    this.whole = whole;
    const partOf = (zoom: Zoom): Box =>
      zoom.factor === 1 && this.autoZoom ? this.autoZoom.partOf(whole) : partFor(zoom, whole);
    return between(partOf(this.zoom.from), partOf(this.zoom.to), this.zoom.share);
  }
}
