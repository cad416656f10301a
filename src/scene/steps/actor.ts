import type { Point } from '../../driver/index.js';
import type { Found, ScrollGoal, Target } from '../../mocks/protocol.js';
import { whyNot } from '../../record/set-up.js';
import type { Stage } from '../../record/stage.js';
import { RecordingError } from '../../system/errors.js';
import type { Overlay } from '../looks/overlay.js';
import type { Place } from './values.js';

/** A step's work. Each `yield` ends a frame, or in set-up lets one refresh pass. */
export type Action<Result = void> = AsyncGenerator<void, Result, void>;
export type Visible = Found & { state: 'visible' };

export const GLIDE_SECONDS = 0.5;

export interface Surroundings {
  stage: Stage;
  overlay: Overlay;
  /** Frames in a second of page time. */
  framesPerSecond: number;
  /** In set-up, movements take no time. */
  isRecorded: boolean;
  typingSpeed: number;
  inputUrl: URL;
  keepScreenshot(path: string): Promise<void>;
}

/** The movements that steps are made of. */
export class Actor {
  constructor(readonly around: Surroundings) {}

  get stage(): Stage {
    return this.around.stage;
  }

  /** Bounds one request to the browser by --timeout. */
  ask<T>(work: (stage: Stage) => Promise<T>): Promise<T> {
    return this.stage.within('waiting for the page', () => work(this.stage));
  }

  /** Ends a frame, if the step is recorded. */
  *beat(count = 1): Generator<void> {
    for (let frame = 0; frame < count && this.around.isRecorded; frame++) yield;
  }

  framesIn(seconds: number): number {
    return this.around.isRecorded ? Math.round(seconds * this.around.framesPerSecond) : 0;
  }

  /** Calls `apply` once a frame, with an eased share that ends on 1. */
  async *ease(seconds: number, apply: (share: number) => unknown): Action {
    const count = this.framesIn(seconds);
    for (let frame = 1; frame <= count; frame++) {
      await apply((1 - Math.cos((Math.PI * frame) / count)) / 2);
      yield;
    }
    if (count === 0) await apply(1);
  }

  /** Lets frames pass until `problem` finds none, or --timeout is up. */
  async *until(problem: () => Promise<string | undefined>): Action {
    const deadline = performance.now() + this.stage.timeout * 1000;
    for (let reason; (reason = await problem()) !== undefined; yield) {
      if (performance.now() > deadline)
        throw new RecordingError(`Timed out after ${this.stage.timeout} s. ${reason}`);
    }
  }

  async *appearance(target: Target, toClick = false): Action<Visible> {
    let found: Found = { state: 'missing' };
    yield* this.until(async () => {
      found = await this.ask((stage) => stage.call('find', target));
      return found.state === 'visible' && !(toClick && found.obstacle) ? undefined : whyNot(found);
    });
    return found as Found as Visible;
  }

  /** Waits for a target, and scrolls it into view. */
  async *reach(target: Target, toClick = false): Action<Visible> {
    if (!(yield* this.appearance(target)).inView) yield* this.scroll({ target });
    return yield* this.appearance(target, toClick);
  }

  async *scroll(goal: ScrollGoal, seconds?: number): Action {
    const distance = await this.ask((stage) => stage.call('planScroll', goal));
    const natural = distance === 0 ? 0 : Math.min(2, 0.4 + distance / 1500);
    yield* this.ease(seconds ?? natural, (share) => this.ask((stage) => stage.call('scrollShare', share)));
  }

  /** Glides the real pointer to a place. A target that moves is followed. */
  async *pointAt(place: Place, seconds: number | undefined, toClick: boolean): Action<Point> {
    const { overlay, stage } = this.around;
    let goal = 'x' in place ? place : (yield* this.reach(place, toClick)).point;
    if (goal.x >= stage.viewport.width || goal.y >= stage.viewport.height || goal.x < 0 || goal.y < 0) {
      throw new RecordingError(
        `The point ${goal.x}, ${goal.y} is outside the ${stage.viewport.width}x${stage.viewport.height} viewport.`,
      );
    }
    const from = overlay.pointer;
    const follow = async (share: number): Promise<void> => {
      const found = 'x' in place ? undefined : await this.ask((page) => page.call('find', place));
      if (found?.state === 'visible' && !found.obstacle) goal = found.point;
      overlay.pointer = { x: from.x + (goal.x - from.x) * share, y: from.y + (goal.y - from.y) * share };
      const to = { x: Math.round(overlay.pointer.x), y: Math.round(overlay.pointer.y) };
      await this.ask((page) => page.input([{ type: 'move', to }]));
    };
    const isThere = from.x === goal.x && from.y === goal.y;
    yield* this.ease(seconds ?? (isThere ? 0 : GLIDE_SECONDS), follow);
    if (toClick && !('x' in place)) {
      // Something may have come over it on the way.
      const { point } = yield* this.appearance(place, true);
      if (point.x !== overlay.pointer.x || point.y !== overlay.pointer.y) await follow(1);
    }
    return overlay.pointer;
  }

  async button(type: 'down' | 'up', clicks = 1): Promise<void> {
    const { overlay, isRecorded } = this.around;
    overlay.setButton(type === 'down', isRecorded);
    await this.ask((stage) => stage.input([{ type, at: overlay.pointer, clicks }]));
  }

  /** Presses the keys in order, and lets them go. */
  async press(keys: string[]): Promise<void> {
    const downs = keys.map((key) => ({ type: 'keyDown' as const, key }));
    await this.ask((stage) =>
      stage.input([...downs, ...downs.toReversed().map(({ key }) => ({ type: 'keyUp' as const, key }))]),
    );
  }
}
