import type { ClockedPage, Question } from '../../clocked-page/index.js';
import type { InputAction, Point } from '../../driver/index.js';
import type { Found, PageApi, ScrollGoal, Target } from '../../mocks/protocol.js';
import type { Pace } from '../../record/frame-loop.js';
import { whyNot } from '../../record/set-up.js';
import { RecordingError } from '../../system/errors.js';
import type { Overlay } from '../looks/overlay.js';
import { eased } from '../looks/zoom.js';
import type { Place } from './values.js';

type Visible = Found & { state: 'visible' };

/** What the pointer is moved for, if that changes how `zoom: auto` frames it. */
export type Purpose = 'typing' | 'dragging';

export const GLIDE_SECONDS = 0.5;
export const PRESS_SECONDS = 0.1;
/** How often a scroll goes on because the page has grown. */
const MOST_SCROLL_ROUNDS = 5;
const DOING = 'waiting for the page';

/** What a step works with, and the movements that steps are made of. */
export class StepContext {
  /** The step has a value from the environment, so its keys are not shown. */
  hasSecret = false;

  constructor(
    readonly page: ClockedPage,
    readonly overlay: Overlay,
    /** In set-up, movements take no time. */
    readonly isRecorded: boolean,
    /** Frames in a second of page time. */
    readonly framesPerSecond: number,
    readonly typingSpeed: number,
    /** Ends a frame, or in set-up lets one refresh pass. */
    readonly endFrame: (pace?: Pace) => Promise<void>,
    readonly keepScreenshot: (path: string) => Promise<void>,
  ) {}

  /** Undefined unless it is in charge, which it is not during a `zoom` step's zoom. */
  get autoZoom(): Overlay['autoZoom'] {
    return this.overlay.zoom.to.factor === 1 ? this.overlay.autoZoom : undefined;
  }

  ask<Method extends Question>(
    method: Method,
    ...args: Parameters<PageApi[Method]>
  ): Promise<Awaited<ReturnType<PageApi[Method]>>> {
    return this.page.ask(DOING, method, ...args);
  }

  input(actions: InputAction[]): Promise<void> {
    return this.page.input(DOING, actions);
  }

  /** Runs an async function in the page, and lets frames pass while it waits. Resolves to its result, if that is text. */
  async run(asyncFunction: string): Promise<string | undefined> {
    await this.page.startScript(DOING, asyncFunction);
    let text: string | undefined;
    await this.until(async () => {
      const { isRunning, error, result } = await this.ask('scriptState');
      if (error !== undefined) throw new RecordingError(`The script threw ${error}`);
      text = result;
      return isRunning ? 'The script is still waiting for something.' : undefined;
    });
    return text;
  }

  /** Does nothing in set-up. */
  async endFrames(count = 1): Promise<void> {
    for (let frame = 0; frame < count && this.isRecorded; frame++) await this.endFrame();
  }

  /** Makes a function that ends frames of the page, of which one in `speed` is recorded. */
  frameEnderAt(speed: number): () => Promise<void> {
    let count = 0;
    return () => {
      const isKept = Math.floor(count / speed) !== Math.floor((count++ - 1) / speed);
      return this.endFrame(speed === 1 ? 'normal' : isKept ? 'fast' : 'skipped');
    };
  }

  framesIn(seconds: number): number {
    return this.isRecorded ? Math.round(seconds * this.framesPerSecond) : 0;
  }

  /** Calls `apply` once a frame, with an eased share that ends on 1. */
  async ease(seconds: number, apply: (share: number) => unknown): Promise<void> {
    const count = this.framesIn(seconds);
    for (let frame = 1; frame <= count; frame++) {
      await apply(eased(frame, count));
      await this.endFrame();
    }
    if (count === 0) await apply(1);
  }

  /** Lets frames pass until `problem` finds none, or --timeout is up. */
  async until(problem: () => Promise<string | undefined>, speed = 1): Promise<void> {
    const endFrame = this.frameEnderAt(speed);
    const deadline = performance.now() + this.page.timeoutSeconds * 1000;
    for (let reason; (reason = await problem()) !== undefined; await endFrame()) {
      if (performance.now() > deadline)
        throw new RecordingError(`Timed out after ${this.page.timeoutSeconds} s. ${reason}`);
    }
  }

  async waitFor(target: Target, toClick = false, speed = 1): Promise<Visible> {
    let found: Found = { state: 'missing' };
    await this.until(async () => {
      found = await this.ask('find', target);
      if (found.state === 'invalid')
        throw new RecordingError(
          `It is not a valid CSS selector. Write one that querySelector takes, or for visible text "text=${target.selector}".`,
        );
      return found.state === 'visible' && !(toClick && found.obstacle) ? undefined : whyNot(found);
    }, speed);
    return found as Found as Visible;
  }

  /** Waits for a target, and scrolls it into view. */
  async bringIntoView(target: Target, toClick = false): Promise<Visible> {
    if (!(await this.waitFor(target)).inView) await this.scroll({ target });
    return await this.waitFor(target, toClick);
  }

  /** Goes on while the page grows. Returns false if nothing in it scrolls. */
  async scroll(goal: ScrollGoal, seconds?: number): Promise<boolean> {
    let distance = await this.ask('planScroll', goal);
    if (distance !== 0) this.overlay.dropTarget();
    for (let round = 1; distance !== undefined; round++) {
      const natural = distance === 0 ? 0 : Math.min(2, 0.4 + distance / 1500);
      const length = (round === 1 ? seconds : undefined) ?? natural;
      await this.ease(length, (share) => this.ask('scrollShare', share));
      if (distance === 0) return true;
      // Lazy images load only once the page is drawn.
      if (this.framesIn(length) === 0) await this.page.advanceTo(DOING, this.page.time, { shown: true });
      if (!(await this.ask('hasGrown'))) return true;
      distance = await this.ask('planScroll', goal);
      const hasArrived = distance === undefined || distance <= 1;
      if (!hasArrived && round < MOST_SCROLL_ROUNDS) continue;
      if (!hasArrived)
        this.page.warn(
          'step-incomplete',
          'The page kept growing as it was scrolled, so the scroll stopped short of its goal.',
        );
      await this.ask('endScroll');
      return true;
    }
    return false;
  }

  /** Refuses a point outside the viewport. */
  checked(point: Point): Point {
    const { width, height } = this.page.viewport;
    if (point.x >= width || point.y >= height || point.x < 0 || point.y < 0)
      throw new RecordingError(
        `The point ${point.x}, ${point.y} is outside the ${width}x${height} viewport.`,
      );
    return point;
  }

  /** Glides the real pointer to a place. A target that moves is followed. */
  async pointAt(
    place: Place,
    seconds: number | undefined,
    toClick: boolean,
    purpose?: Purpose,
  ): Promise<Point> {
    const { overlay, page } = this;
    const { point, box } =
      'x' in place ? { point: place, box: undefined } : await this.bringIntoView(place, toClick);
    let goal = this.checked(point);
    const pan = overlay.panTo(goal);
    const from = overlay.pointer;
    const length = seconds ?? (from.x === goal.x && from.y === goal.y ? 0 : GLIDE_SECONDS);
    overlay.hasPointed ||= this.isRecorded;
    overlay.target = box;
    if (box && purpose === 'typing') this.autoZoom?.followTyping(box, { x: box.x, y: goal.y }, length);
    else this.autoZoom?.followPointer(purpose === 'dragging' ? undefined : box, length);
    const follow = async (share: number): Promise<void> => {
      const found = 'x' in place ? undefined : await this.ask('find', place);
      if (found?.state === 'visible' && !found.obstacle) [goal, overlay.target] = [found.point, found.box];
      overlay.goal = share < 1 ? goal : undefined;
      overlay.pointer = { x: from.x + (goal.x - from.x) * share, y: from.y + (goal.y - from.y) * share };
      const to = { x: Math.round(overlay.pointer.x), y: Math.round(overlay.pointer.y) };
      pan?.(share);
      // A finger does not hover.
      if (!page.hasTouch) await this.input([{ type: 'move', to }]);
    };
    await this.ease(length, follow);
    if (toClick && !('x' in place)) {
      // Something may have come over it on the way.
      const { point } = await this.waitFor(place, true);
      if (point.x !== overlay.pointer.x || point.y !== overlay.pointer.y) await follow(1);
    }
    return overlay.pointer;
  }

  async mouse(type: 'down' | 'up', button?: 'left' | 'middle' | 'right'): Promise<void> {
    const { overlay, isRecorded } = this;
    overlay.setButton(type === 'down', isRecorded);
    await this.input([{ type, at: overlay.pointer, clicks: 1, button }]);
  }

  /** Presses the keys in order, and lets them go. */
  async press(keys: string[]): Promise<void> {
    const downs = keys.map((key) => ({ type: 'keyDown' as const, key }));
    await this.input([...downs, ...downs.toReversed().map(({ key }) => ({ type: 'keyUp' as const, key }))]);
  }
}
