import type { Point, Box, Size } from '../../system/boxes.js';
import { between, eased, partFor, UNZOOMED, type Zoom } from './zoom.js';

export const AUTO_ZOOM = 1.7;
const MOVE_SECONDS = 0.6;
/** How long the zoom stays after a step, in case the next step's target is near. */
const STAY_SECONDS = 0.4;
/** A small target has at most these shares of the viewport's area and of its longer side. */
const SMALL = { area: 0.0035, side: 0.09 };
/** The picture pans when the caret has left this share of it, around the middle. */
const CARET_ROOM = 0.85;

/** `zoom: auto`. It moves while the steps go on, so it takes no time of its own. */
export class AutoZoom {
  /** A move that begins before the last has ended blends from wherever that one is by then. */
  private moves: Array<{ to: Zoom; seconds: number; elapsed: number }> = [];
  private settled = UNZOOMED;
  private stayLeft = Infinity;

  constructor(private readonly viewport: Size) {}

  get isAtRest(): boolean {
    return this.moves.length === 0 && this.settled.factor === 1;
  }

  /** The pointer glides to `box` in `seconds`. */
  followPointer(box: Box | undefined, seconds: number): void {
    const { width, height } = this.viewport;
    const isSmall =
      box &&
      box.width * box.height <= SMALL.area * width * height &&
      Math.max(box.width, box.height) <= SMALL.side * Math.max(width, height);
    if (!isSmall) return this.out(seconds);
    this.moveTo({ x: box.x + box.width / 2, y: box.y + box.height / 2, factor: AUTO_ZOOM }, seconds);
  }

  /** Shows all of a field that fits, and else its part around the caret. */
  followTyping(field: Box, caret: Point, seconds = MOVE_SECONDS): void {
    const centre = (axis: 'x' | 'y', side: 'width' | 'height'): number => {
      const reach = ((this.viewport[side] / AUTO_ZOOM) * CARET_ROOM) / 2;
      if (field[side] <= 2 * reach) return field[axis] + field[side] / 2;
      const [least, most] = [field[axis] + reach, field[axis] + field[side] - reach];
      const now = this.goal[axis];
      const canStay =
        this.goal.factor > 1 && now >= least && now <= most && Math.abs(caret[axis] - now) <= reach;
      return canStay ? now : Math.min(Math.max(caret[axis], least), most);
    };
    this.moveTo({ x: centre('x', 'width'), y: centre('y', 'height'), factor: AUTO_ZOOM }, seconds);
  }

  out(seconds = MOVE_SECONDS): void {
    this.moveTo(UNZOOMED, seconds);
  }

  endStep(): void {
    this.stayLeft = Math.min(this.stayLeft, STAY_SECONDS);
  }

  pass(seconds: number): void {
    if ((this.stayLeft -= seconds) < 1e-6) this.out();
    for (const move of this.moves) move.elapsed += seconds;
    const done = this.moves.findLastIndex((move) => move.elapsed >= move.seconds - 1e-6);
    this.settled = this.moves.splice(0, done + 1).at(-1)?.to ?? this.settled;
  }

  partOf(whole: Box): Box {
    return this.moves.reduce(
      (part, { to, seconds, elapsed }) =>
        between(part, partFor(to, whole), seconds > 0 ? eased(elapsed / seconds) : 1),
      partFor(this.settled, whole),
    );
  }

  private get goal(): Zoom {
    return this.moves.at(-1)?.to ?? this.settled;
  }

  private moveTo(to: Zoom, seconds: number): void {
    const { x, y, factor } = this.goal;
    const [last, wanted] = [this.moves.at(-1), Math.min(seconds, MOVE_SECONDS)];
    const isLate = last !== undefined && last.seconds - last.elapsed > wanted;
    this.stayLeft = Infinity;
    if (isLate || factor !== to.factor || Math.hypot(x - to.x, y - to.y) > 1)
      this.moves.push({ to, seconds: wanted, elapsed: 0 });
  }
}
