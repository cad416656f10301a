import type { Point, Box, Size } from '../../system/boxes.js';
import { eased, fitting, UNZOOMED, type Zoom, type ZoomMove } from './zoom.js';

export const AUTO_ZOOM = 1.7;
/** On a canvas, the page is drawn finely enough for this at least, and the camera goes no closer than stays sharp. */
export const LEAST_CAMERA_ZOOM = 1.3;
const MOVE_SECONDS = 0.6;
/** A camera moves the whole picture, so it sets off more calmly. */
const CAMERA_SECONDS = 0.9;
/** How long the zoom stays after a step, in case the next step's target is near. */
const STAY_SECONDS = 0.4;
/** A camera that goes in and straight out again is restless. After a click it leaves sooner, because a dialog may have closed. */
const CAMERA_STAY_SECONDS = { typing: 1.2, pointing: 0.8 };
/** A small target has at most these shares of the viewport's area and of its longer side. */
const SMALL = { area: 0.0035, side: 0.09 };
/** The picture pans when the caret has left this share of it, around the middle. */
const CARET_ROOM = 0.85;

/** What a step works on, and the dialog or form around it. */
interface Worked {
  box: Box;
  group?: Box;
}

/** `zoom: auto`. It moves while the steps go on, so it takes no time of its own. */
export class AutoZoom {
  /** A move that begins before the last has ended blends from wherever that one is by then. */
  private moves: Array<{ to: Zoom; seconds: number; elapsed: number }> = [];
  private settled = UNZOOMED;
  private stayLeft = Infinity;
  private staySeconds = STAY_SECONDS;

  /** A camera frames the whole dialog or form that is worked in. */
  constructor(
    private readonly viewport: Size,
    private readonly isCamera = false,
  ) {}

  get isAtRest(): boolean {
    return this.moves.length === 0 && this.settled.factor === 1;
  }

  /** The pointer glides to a target in `seconds`. */
  followPointer(target: Worked | undefined, seconds: number): void {
    if (this.isCamera && target?.group) return this.frame(target.group, seconds);
    const [{ width, height }, box] = [this.viewport, target?.box];
    const isSmall =
      box &&
      box.width * box.height <= SMALL.area * width * height &&
      Math.max(box.width, box.height) <= SMALL.side * Math.max(width, height);
    if (!isSmall) return this.out(seconds);
    if (this.isCamera) return this.frame(box, seconds);
    this.moveTo({ x: box.x + box.width / 2, y: box.y + box.height / 2, factor: AUTO_ZOOM }, seconds);
  }

  /** Shows all of a field that fits, and else its part around the caret. */
  followTyping({ box: field, group }: Worked, caret: Point, seconds = MOVE_SECONDS): void {
    if (this.isCamera && (group ?? fitting(field, this.viewport) >= LEAST_CAMERA_ZOOM))
      return this.frame(group ?? field, seconds, CAMERA_STAY_SECONDS.typing);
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
    this.stayLeft = Math.min(this.stayLeft, this.staySeconds);
  }

  pass(seconds: number): void {
    if ((this.stayLeft -= seconds) < 1e-6) this.out();
    for (const move of this.moves) move.elapsed += seconds;
    const done = this.moves.findLastIndex((move) => move.elapsed >= move.seconds - 1e-6);
    this.settled = this.moves.splice(0, done + 1).at(-1)?.to ?? this.settled;
  }

  get move(): ZoomMove {
    return this.moves.reduce<ZoomMove>(
      (from, { to, seconds, elapsed }) => ({ from, to, share: seconds > 0 ? eased(elapsed / seconds) : 1 }),
      this.settled,
    );
  }

  private get goal(): Zoom {
    return this.moves.at(-1)?.to ?? this.settled;
  }

  private frame(subject: Box, seconds: number, staySeconds = CAMERA_STAY_SECONDS.pointing): void {
    const { x, y, width, height } = subject;
    this.moveTo({ x: x + width / 2, y: y + height / 2, factor: AUTO_ZOOM, subject }, seconds, staySeconds);
  }

  private moveTo(to: Zoom, seconds: number, staySeconds = STAY_SECONDS): void {
    const { x, y, factor } = this.goal;
    // From rest the camera can take its time, because the pointer's goal stays in the picture all the way.
    const isCalm = this.isCamera && seconds > 0 && this.isAtRest;
    const [last, wanted] = [this.moves.at(-1), isCalm ? CAMERA_SECONDS : Math.min(seconds, MOVE_SECONDS)];
    const isLate =
      last !== undefined && last.seconds - last.elapsed > wanted && !(this.isCamera && seconds > 0);
    [this.stayLeft, this.staySeconds] = [Infinity, staySeconds];
    if (isLate || factor !== to.factor || Math.hypot(x - to.x, y - to.y) > 1)
      this.moves.push({ to, seconds: wanted, elapsed: 0 });
  }
}
