import type { Answer, ClockedPage, Question } from '../../clocked-page/index.js';
import type { InputAction } from '../../driver/index.js';
import type { PageApi, Target } from '../../mocks/protocol.js';
import type { Box } from '../../system/boxes.js';
import { RecordingError } from '../../system/errors.js';
import { QUIET_WAIT_MS } from '../../system/waiting.js';
import type { Card } from '../cues/cards.js';
import type { Overlay } from '../cues/overlay.js';
import { eased } from '../cues/zoom.js';
import type { Pace } from '../frame-clock.js';
import type { Transcript } from '../transcript.js';
import { nameOfStep, type StepOrigin } from './origin.js';

export const PRESS_SECONDS = 0.1;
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

/** What one step works with: its page, its frames and its input. */
export class StepContext {
  /** The targets that the step has found so far. */
  readonly found = new Set<Target>();
  private isCutOff = false;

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
