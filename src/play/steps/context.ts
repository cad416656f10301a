import type { Answer, ClockedPage, Question } from '../../clocked-page/index.js';
import type { InputAction } from '../../driver/index.js';
import type { Found, PageApi, ScrollGoal, Target } from '../../mocks/protocol.js';
import type { Box, Point } from '../../system/boxes.js';
import { RecordingError } from '../../system/errors.js';
import { QUIET_WAIT_MS } from '../../system/waiting.js';
import type { Card } from '../cues/cards.js';
import type { Overlay } from '../cues/overlay.js';
import { eased } from '../cues/zoom.js';
import type { Pace } from '../frame-clock.js';
import { whyNot } from '../selectors.js';
import type { Transcript } from '../transcript.js';
import { nameOfStep, type StepOrigin } from './origin.js';
import { writtenForm } from './target.js';
import type { Place } from './values.js';
import { whyMissing } from './why-missing.js';

type Visible = Found & { state: 'visible' };

/** What the pointer is moved for, if that changes how `zoom: auto` frames it. */
export type Purpose = 'typing' | 'dragging';

export const GLIDE_SECONDS = 0.5;
export const PRESS_SECONDS = 0.1;
/** How often a scroll goes on because the page has grown. */
const MOST_SCROLL_ROUNDS = 5;
const DOING = 'waiting for the page';

/** What a step yields: to end a frame (in set-up, to let one tick pass), to have a picture saved, or to show a card. */
export type Demand = Pace | { screenshot: string; still: Still } | { card: Card };

/** What a `screenshot` shows: the page alone or with its looks, and all of that or an area of the viewport. */
export interface Still {
  isClean: boolean;
  area?: Box;
}

/** A step at work. */
export type Acting<Result = void> = AsyncGenerator<Demand, Result, void>;

/** Why a wait must go on. A reason that is slow to work out comes as a function. */
export type Problem = string | (() => Promise<string>) | undefined;

interface Timing {
  /** False in set-up, where movements take no time. */
  isRecorded: boolean;
  /** Frames in a second of page time. */
  framesPerSecond: number;
  typingSpeed: number;
}

/** The pace of a frame in a wait of which one frame in `speed` is recorded. */
export function paceOf(frame: number, speed: number): Pace {
  if (speed === 1) return 'normal';
  return Math.floor(frame / speed) === Math.floor((frame - 1) / speed) ? 'skipped' : 'fast';
}

function afterError({ lastError }: ClockedPage): string {
  return lastError
    ? ` The page's last error may be the cause: ${lastError.replace(/^Page error: /, '')}.`
    : '';
}

/** What one step works with, and the movements that steps are made of. */
export class StepContext {
  private isCutOff = false;
  private readonly foundBefore = new Set<Target>();

  constructor(
    readonly step: StepOrigin,
    readonly page: ClockedPage,
    readonly overlay: Overlay,
    readonly timing: Timing,
    readonly transcript: Transcript,
  ) {}

  /** Undefined while a `zoom` step has zoomed in, because that wins. */
  get autoZoom(): Overlay['autoZoom'] {
    return this.overlay.zoom.to.factor === 1 ? this.overlay.autoZoom : undefined;
  }

  ask<Name extends Question>(method: Name, ...args: Parameters<PageApi[Name]>): Promise<Answer<Name>> {
    return this.page.ask(DOING, method, ...args);
  }

  input(actions: InputAction[]): Promise<void> {
    if (this.isCutOff) throw new RecordingError('The recording has ended.');
    return this.page.input(DOING, actions);
  }

  /** Runs an async function in the page, and lets frames pass while it waits. Returns its result, if that is text. */
  async *run(asyncFunction: string): Acting<string | undefined> {
    await this.page.startScript(DOING, asyncFunction);
    let text: string | undefined;
    yield* this.until(async () => {
      const { isRunning, error, result } = await this.ask('scriptState');
      if (error !== undefined) throw new RecordingError(`The script threw ${error}`);
      text = result;
      return isRunning ? 'The script is still waiting for something.' : undefined;
    });
    return text;
  }

  /** After the last frame of the recording, tells whether the step had nothing left to do. No more input is sent. */
  async endsNow(acting: Acting<unknown> | Generator<Demand, void>): Promise<boolean> {
    this.isCutOff = true;
    try {
      return (await acting.next()).done === true;
    } catch {
      return false;
    }
  }

  /** Draws the page as it is now. No time passes. */
  redraw(): Promise<void> {
    return this.page.advanceTo(DOING, this.page.time, { shown: true });
  }

  /** Does nothing in set-up. */
  *endFrames(count = 1): Generator<Pace> {
    for (let frame = 0; frame < count && this.timing.isRecorded; frame++) yield 'normal';
  }

  framesIn(seconds: number): number {
    return this.timing.isRecorded ? Math.round(seconds * this.timing.framesPerSecond) : 0;
  }

  /** Calls `apply` once a frame, with an eased share that ends on 1. */
  async *ease(seconds: number, apply: (share: number) => unknown): Acting {
    const count = this.framesIn(seconds);
    for (let frame = 1; frame <= count; frame++) {
      await apply(eased(frame, count));
      yield 'normal';
    }
    if (count === 0) await apply(1);
  }

  /** Lets frames pass until `problem` finds none. It fails after `pageSeconds`, or else after --timeout in both real and page time. */
  async *until(
    problem: () => Promise<Problem>,
    { speed = 1, pageSeconds = this.step.pageSeconds }: { speed?: number; pageSeconds?: number } = {},
  ): Acting {
    const { page, step } = this;
    const [began, pageBegan, seconds] = [performance.now(), page.time, pageSeconds ?? page.timeoutSeconds];
    let hasSaid = false;
    try {
      for (let reason, frame = 0; (reason = await problem()) !== undefined; yield paceOf(frame++, speed)) {
        const [realMs, pageMs] = [performance.now() - began, page.time - pageBegan];
        const isUp = Math.min(pageSeconds ? Infinity : realMs, pageMs) >= seconds * 1000;
        // A step that is replayed to fail again is ended by its count of frames, and never by real time.
        const fails = isUp && step.failedAfter === undefined;
        if (!fails && (hasSaid || Math.max(realMs, pageMs) < QUIET_WAIT_MS)) continue;
        const why = typeof reason === 'string' ? reason : await reason();
        if (fails) throw new RecordingError(`Timed out after ${seconds} s. ${why}${afterError(page)}`);
        page.sayWaiting(`${nameOfStep(step)} is waiting. ${why}`);
        hasSaid = true;
      }
    } finally {
      if (hasSaid) page.sayWaiting(undefined);
    }
  }

  /** Looks for a target once. */
  async find(target: Target): Promise<Found> {
    const found = await this.ask('find', target);
    if (found.state !== 'invalid') return found;
    throw new RecordingError(
      'mayBePart' in target
        ? `It is not a valid CSS selector. Write one that querySelector takes, or for visible text "text=${target.selector}".`
        : 'It holds something that is not a valid CSS selector. Write one that querySelector takes.',
    );
  }

  /** Why a target cannot be used as it was found. */
  async whyNot(target: Target, found: Found): Promise<string> {
    return found.state === 'missing' ? whyMissing(this, target) : whyNot(found);
  }

  /** Waits for the target that a step acts on. */
  async *waitFor(target: Target, toClick = false): Acting<Visible> {
    let found = { state: 'missing' } as Found;
    yield* this.until(async () => {
      // --click jumps to its element. A scroll would refresh the page ahead of the click, and so change frame 0.
      if (toClick && this.step.flag) await this.ask('reveal', target);
      found = await this.find(target);
      const isReady = found.state === 'visible' && !(toClick && found.obstacle);
      return isReady ? undefined : () => this.whyNot(target, found);
    });
    // Only the first look counts, because the pointer may then bring up a tooltip with the same words.
    if (!this.foundBefore.has(target)) this.warnOfDoubt(target, found as Visible);
    this.foundBefore.add(target);
    return found as Visible;
  }

  private warnOfDoubt(target: Target, { doubt }: Visible): void {
    if (!doubt) return;
    const query = 'mayBePart' in target ? { text: target.text } : target;
    this.page.warn(
      'ambiguous-target',
      `${nameOfStep(this.step)}: ${writtenForm(target)} matches ${doubt.count} things, and the first was taken. Say which, as in ${writtenForm({ ...query, nth: doubt.nth })}, or with "within", as in { role: row, name: … }.`,
    );
  }

  /** Waits for a target, and scrolls it into view. */
  async *bringIntoView(target: Target, toClick = false): Acting<Visible> {
    if (!this.step.flag && !(yield* this.waitFor(target)).inView) yield* this.scroll({ target });
    return yield* this.waitFor(target, toClick);
  }

  /** Scrolls to the goal, and further if the page grows meanwhile. Returns false if nothing in the page scrolls. */
  async *scroll(goal: ScrollGoal, seconds?: number): Acting<boolean> {
    let distance = await this.ask('planScroll', goal);
    if (distance !== 0) this.overlay.dropTarget();
    for (let round = 1; distance !== undefined; round++) {
      const natural = distance === 0 ? 0 : Math.min(2, 0.4 + distance / 1500);
      const length = (round === 1 ? seconds : undefined) ?? natural;
      yield* this.ease(length, (share) => this.ask('scrollShare', share));
      if (distance === 0) return true;
      // Lazy images load only once the page is drawn.
      if (this.framesIn(length) === 0) await this.redraw();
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
  async *pointAt(
    place: Place,
    seconds: number | undefined,
    toClick: boolean,
    purpose?: Purpose,
  ): Acting<Point> {
    const { overlay, page } = this;
    const target = 'x' in place ? undefined : yield* this.bringIntoView(place, toClick);
    let goal = this.checked(target?.point ?? (place as Point));
    const pan = overlay.panTo(goal);
    const from = overlay.pointer;
    const length = seconds ?? (from.x === goal.x && from.y === goal.y ? 0 : GLIDE_SECONDS);
    overlay.hasPointed ||= this.timing.isRecorded;
    overlay.target = target?.box;
    if (target && purpose === 'typing')
      this.autoZoom?.followTyping(target, { x: target.box.x, y: goal.y }, length);
    else this.autoZoom?.followPointer(purpose === 'dragging' ? undefined : target, length);
    const follow = async (share: number): Promise<void> => {
      const found = 'x' in place ? undefined : await this.ask('find', place);
      if (found?.state === 'visible' && !found.obstacle) [goal, overlay.target] = [found.point, found.box];
      overlay.goal = share < 1 ? goal : undefined;
      overlay.pointer = { x: from.x + (goal.x - from.x) * share, y: from.y + (goal.y - from.y) * share };
      const to = { x: Math.round(overlay.pointer.x), y: Math.round(overlay.pointer.y) };
      pan?.(share);
      if (overlay.isPressed) await this.ask('dragTo', to);
      // A finger does not hover.
      if (!page.hasTouch) await this.input([{ type: 'move', to }]);
    };
    yield* this.ease(length, follow);
    if (toClick && !('x' in place)) {
      // Something may have covered the target during the glide.
      const { point } = yield* this.waitFor(place, true);
      if (point.x !== overlay.pointer.x || point.y !== overlay.pointer.y) await follow(1);
    }
    return overlay.pointer;
  }

  async mouse(type: 'down' | 'up', button?: 'left' | 'middle' | 'right'): Promise<void> {
    this.showButton(type === 'down');
    await this.input([{ type, at: this.overlay.pointer, clicks: 1, button }]);
  }

  showButton(isDown: boolean): void {
    const { overlay } = this;
    overlay.isPressed = isDown;
    if (isDown && this.timing.isRecorded) overlay.ripples.push({ ...overlay.pointer, age: 0 });
  }

  /** Presses the keys in order, and lets them go. */
  async press(keys: string[]): Promise<void> {
    const downs = keys.map((key) => ({ type: 'keyDown' as const, key }));
    await this.input([...downs, ...downs.toReversed().map(({ key }) => ({ type: 'keyUp' as const, key }))]);
  }
}
