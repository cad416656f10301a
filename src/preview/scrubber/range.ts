/** In frames. `end` is excluded. */
export interface Span {
  first: number;
  end: number;
}

/** The frames to record. An end that the user has not chosen follows the input, and neither leaves the timeline. */
export class Range {
  /** In seconds, so that they outlast a change of the frame rate. */
  private readonly chosen: Partial<Span> = {};

  choose(side: keyof Span, frame: number, fps: number): void {
    const { chosen } = this;
    chosen[side] = frame / fps;
    if (chosen.first! >= chosen.end!) delete chosen[side === 'first' ? 'end' : 'first'];
  }

  /** `usual` is what the input would record by itself, and `total` the number of frames on the timeline. */
  within(usual: Span, total: number, fps: number): Span {
    const frameOf = (side: keyof Span): number =>
      this.chosen[side] === undefined ? usual[side] : Math.round(this.chosen[side] * fps);
    const last = Math.min(frameOf('end'), total);
    const first = Math.max(0, Math.min(frameOf('first'), (this.chosen.end === undefined ? total : last) - 1));
    return { first, end: Math.max(first + 1, last) };
  }
}

/**
 * The flags that record `frames` from `start`, which is in seconds. The start is rounded up, and so finely that the
 * recording has the same ticks. The duration is rounded down, so that it gains no frame.
 */
export function flagsFor(start: number, frames: number, fps: number): string {
  const duration = Math.floor((frames / fps) * 1e4 + 1e-6) / 1e4;
  return `--start ${Math.max(0, Math.ceil(start * 1e9 - 0.01)) / 1e9} --duration ${duration}`;
}
