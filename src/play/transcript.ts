import { frameCount, frameTime, perSecond, type Rate } from '../system/rate.js';
import { nameOfStep, type StepOrigin } from './steps/origin.js';

/** Something that happened in the film. */
export interface TimelineEntry {
  kind: 'step' | 'caption' | 'chapter' | 'say';
  text: string;
  /** In seconds. */
  start: number;
  end: number;
}

/** An entry whose times may lie outside the film. Its end is Infinity for as long as it lasts. */
export interface Mark extends TimelineEntry {
  step: StepOrigin;
}

/** How far the film has come. */
interface Position {
  /** The index of the next frame. It is negative until `--start`. */
  frame: number;
  isOver: boolean;
}

const ROUNDING_SECONDS = 1e-6;

/** Notes when the steps, captions, chapters and lines of one playthrough begin and end. */
export class Transcript {
  readonly marks: Mark[] = [];
  private readonly latest = new Map<Mark['kind'], Mark>();

  constructor(
    private readonly rate: Rate,
    private readonly position: () => Position,
  ) {}

  /** The frame on which each step has begun. */
  get stepStarts(): Array<{ label: string; frame: number }> {
    return this.marks
      .filter(({ kind }) => kind === 'step')
      .map(({ text, start }) => ({
        label: text.slice(0, 200),
        frame: Math.max(0, Math.round(start * perSecond(this.rate))),
      }));
  }

  /** It ends the one before of its kind. A line lasts as long as its sound. */
  begin(kind: Mark['kind'], text: string, step: StepOrigin): void {
    this.end(kind);
    const start = this.now;
    const mark = { kind, text, step, start, end: kind === 'say' ? start + step.line!.seconds : Infinity };
    this.marks.push(mark);
    this.latest.set(kind, mark);
  }

  end(kind: Mark['kind']): void {
    const mark = this.latest.get(kind);
    if (mark?.end === Infinity) mark.end = this.now;
  }

  /** Begins the latest of its kind again, if that has ended. */
  resume(kind: Mark['kind']): void {
    const mark = this.latest.get(kind);
    if (mark && mark.end !== Infinity) this.begin(kind, mark.text, mark.step);
  }

  /** How many more frames the film needs until the latest line has been over for `pause` seconds. */
  framesToSpeak(pause = 0): number {
    const line = this.latest.get('say');
    if (!line || this.position().isOver || !this.endsLater(line.end + pause)) return 0;
    return frameCount(line.end + pause - this.now, this.rate);
  }

  /** After the last frame, says which line the film cuts off, and which chapters it has no frame of. */
  losses(): string[] {
    const { marks, now } = this;
    const line = marks.find(({ kind, end }) => kind === 'say' && this.endsLater(end));
    const chapters = marks.filter(
      ({ kind, start, end }) => kind === 'chapter' && start >= 0 && start === Math.min(end, now),
    );
    return [
      ...(line
        ? [
            `${nameOfStep(line.step)} is cut off by the end of the recording, ${(line.end - now).toFixed(2)} s early. Let the recording go on, or shorten the line.`,
          ]
        : []),
      ...chapters.map(
        ({ step }) =>
          `${nameOfStep(step)} is left out, because it has no frames. Put a step that takes time after it.`,
      ),
    ];
  }

  /** After the last frame, what lies within the film. Only a step may take no time. */
  entries(): TimelineEntry[] {
    const { now } = this;
    const within = (time: number): number => Number(Math.max(0, Math.min(time, now)).toFixed(6));
    return this.marks
      .filter(({ kind, start, end }) => within(end) > within(start) || (kind === 'step' && start >= 0))
      .map(({ kind, text, start, end }) => ({ kind, text, start: within(start), end: within(end) }));
  }

  private get now(): number {
    return frameTime(this.position().frame, this.rate);
  }

  private endsLater(end: number): boolean {
    return end > this.now + ROUNDING_SECONDS;
  }
}
