import type { PreviewState, SceneState } from './state.js';

/** The frames of a played scene, and a mark for each of its steps. */
export class SceneFrames {
  /** The number of the frame on show, or -1 before the first. */
  frame = -1;
  private shown = '';
  private marked = '';

  constructor(
    private readonly parent: HTMLElement,
    private readonly marks: HTMLElement,
    private readonly onMark: (frame: number) => void,
  ) {}

  /** Returns false if there is nothing to do, because the frame is shown or is not ready. */
  async show({ version }: PreviewState, scene: SceneState, frame: number): Promise<boolean> {
    const path = `frames/${version}/${frame}`;
    if (frame >= scene.starts.length || (path === this.shown && this.parent.querySelector('img')))
      return false;
    const picture = Object.assign(new Image(), { src: path, alt: `Frame ${frame}` });
    try {
      await picture.decode();
    } catch {
      // Loading fails if a file has just been saved, since that discards the old frames.
      return false;
    }
    this.parent.replaceChildren(picture);
    [this.shown, this.frame] = [path, frame];
    return true;
  }

  /** Draws a mark for each step, and returns the label of the step that the shown frame belongs to. */
  mark(steps: SceneState['steps'], lastFrame: number): string {
    const key = JSON.stringify([steps, lastFrame]);
    if (key !== this.marked)
      this.marks.replaceChildren(
        ...steps.map(({ label, frame }, index) => {
          // Steps that take no time share their frame's mark.
          const together = steps.filter((step, other) => step.frame === frame && other <= index);
          const title = together.map((step) => step.label).join('\n');
          const button = Object.assign(document.createElement('button'), { title, ariaLabel: label });
          button.style.left = `${Math.min(100, (100 * frame) / Math.max(1, lastFrame))}%`;
          button.onclick = () => this.onMark(frame);
          return button;
        }),
      );
    this.marked = key;
    const index = steps.findLastIndex(({ frame }) => frame <= this.frame);
    return index < 0 ? '' : `Step ${index + 1}: ${steps[index]!.label}`;
  }
}
