import type { Point } from '../../driver/index.js';
import type { Box } from '../../mocks/protocol.js';
import type { Size } from '../../options/picture.js';

const RIPPLE_SECONDS = 0.4;

/** A magnification, and the point that is in the middle as far as the edges allow. */
export interface Zoom extends Point {
  factor: number;
}

/** What is drawn over the page, in the viewport's CSS pixels. The page knows nothing of it. */
export class Overlay {
  pointer: Point;
  hasPointed = false;
  isFinger = false;
  isPressed = false;
  /** `age` runs from 0 to 1. */
  ripples: Array<Point & { age: number }> = [];
  caption: { text: string; position: 'top' | 'bottom' } | undefined;
  highlight: { box: Box; strength: number } | undefined;
  zoom: { from: Zoom; to: Zoom; share: number };

  private whole: Box;

  constructor({ width, height }: Size) {
    this.whole = { x: 0, y: 0, width, height };
    this.pointer = { x: Math.floor(width * 0.75), y: Math.floor(height * 0.8) };
    const whole = { x: 0, y: 0, factor: 1 };
    this.zoom = { from: whole, to: whole, share: 1 };
  }

  setButton(isDown: boolean, isRecorded: boolean): void {
    this.isPressed = isDown;
    if (isDown && isRecorded) this.ripples.push({ ...this.pointer, age: 0 });
  }

  pass(seconds: number): void {
    for (const ripple of this.ripples) ripple.age += seconds / RIPPLE_SECONDS;
    this.ripples = this.ripples.filter(({ age }) => age < 1);
  }

  /** If a zoom leaves `goal` out of the picture, makes the function that pans to it as the pointer glides there. */
  panTo(goal: Point): ((share: number) => void) | undefined {
    const from = this.zoom.to;
    const { x, y, width, height } = partFor(from, this.whole);
    if (from.factor === 1 || (goal.x >= x && goal.x < x + width && goal.y >= y && goal.y < y + height))
      return undefined;
    return (share) => (this.zoom = { from, to: { ...goal, factor: from.factor }, share });
  }

  /** The part of `whole` that is shown. */
  visiblePart(whole: Box): Box {
    this.whole = whole;
    const [from, to] = [partFor(this.zoom.from, whole), partFor(this.zoom.to, whole)];
    const between = (key: keyof Box): number => from[key] + (to[key] - from[key]) * this.zoom.share;
    return { x: between('x'), y: between('y'), width: between('width'), height: between('height') };
  }
}

function partFor({ x, y, factor }: Zoom, whole: Box): Box {
  const [width, height] = [whole.width / factor, whole.height / factor];
  return {
    x: Math.min(Math.max(x - width / 2, whole.x), whole.x + whole.width - width),
    y: Math.min(Math.max(y - height / 2, whole.y), whole.y + whole.height - height),
    width,
    height,
  };
}
