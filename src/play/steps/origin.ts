/** What changes how a step is performed, beside its fields. */
export interface StepOrigin {
  /** The step as it was written, for messages. */
  label: string;
  /** Where it is in its file, such as `demo.yaml:12:5`. */
  place?: string;
  /** `${NAME}` has filled in a part of the step, so its keys are not shown. */
  hasSecret?: boolean;
  /** The option that the step stands for, if it was not written as a step. */
  flag?: '--click' | '--wait-for';
  /** In an earlier run the step failed after this many frames, and the caller of `open()` went on. */
  failedAfter?: number;
  /** Its waits give up after this much page time, whatever --timeout is. */
  pageSeconds?: number;
  /** What a `say` step plays. A `Speaker` adds it before the step is performed. */
  line?: Line;
}

/** The sound of a `say` step. */
export interface Line {
  /** Undefined if only the line's length matters. */
  file: string | undefined;
  seconds: number;
  /** The least silence between the line before and this one, in seconds. */
  pauseBefore: number;
}

/** `demo.yaml:12:5: click "Save"` */
export function nameOfStep({ place, label }: StepOrigin): string {
  return `${place ? `${place}: ` : ''}${label.slice(0, 200)}`;
}
