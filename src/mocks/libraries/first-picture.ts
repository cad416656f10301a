import type { CallbackList } from '../clock/callback-list.js';
import type { Clock } from '../clock/clock.js';
import { isVisible } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, patchMethod } from '../patch.js';

/** The time stamps offered to an idle loop. The last is late enough for a loop that limits itself to 20 fps. */
const LATER_STAMPS = [1, 2, 3].map((refreshes) => (refreshes * 1000) / 60);
const WEBGL_DRAWING = ['drawArrays', 'drawElements', 'drawArraysInstanced', 'drawElementsInstanced', 'clear'];
const DRAWING: Record<string, string[]> = {
  CanvasRenderingContext2D: [
    ...['fill', 'stroke', 'strokeRect', 'fillText', 'strokeText', 'drawImage', 'putImageData'],
    ...['fillRect', 'clearRect', 'reset'],
  ],
  ImageBitmapRenderingContext: ['transferFromImageBitmap'],
  WebGLRenderingContext: WEBGL_DRAWING,
  WebGL2RenderingContext: WEBGL_DRAWING,
  GPUCanvasContext: ['getCurrentTexture'],
};
/** These calls do not count as a picture, because setting up a canvas often includes one. */
const BACKGROUND_ONLY = /^(fillRect|clearRect|reset|clear)$/;

/**
 * A loop that limits its own rate, as p5's does, draws nothing until some time after its start, which would leave
 * frame 0 blank. While a canvas is blank, a loop that has done nothing is called again with a later time stamp.
 * Every other clock stays where it is.
 */
export class FirstPicture {
  private readonly blank = new Set<HTMLCanvasElement>();
  private readonly known = new WeakSet<HTMLCanvasElement>();
  private readonly undo: Array<() => void> = [];
  /** For each loop, the latest time stamp that it was given ahead of the clock. */
  private readonly ahead = new Map<string, number>();
  private drawings = 0;
  private isOver = false;

  constructor(
    private readonly clock: Clock,
    private readonly tree: Tree,
  ) {
    patchMethod(HTMLCanvasElement.prototype, 'getContext', (canvas, original, ...args) => {
      if (!this.isOver && !this.known.has(canvas)) this.watch(canvas);
      return original(...args);
    });
  }

  /** Runs the callbacks of one refresh. */
  async run(frames: CallbackList<FrameRequestCallback>): Promise<void> {
    const { clock, ahead } = this;
    if (!this.isOver) {
      this.isOver = true;
      const isNeeded = clock.pageTime === 0 && this.hasBlankCanvas();
      if (isNeeded) await this.runFirst(frames);
      for (const undo of this.undo.splice(0)) undo();
      this.blank.clear();
      if (isNeeded) return;
    }
    if (clock.now > LATER_STAMPS.at(-1)!) ahead.clear();
    // A loop that was given a later time stamp must not see time go back.
    await frames.runAll((callback) =>
      callback(Math.max(clock.reading, (ahead.size > 0 && ahead.get(loopOf(callback))) || 0)),
    );
  }

  private async runFirst(frames: CallbackList<FrameRequestCallback>): Promise<void> {
    let waiting = await this.runNotingIdle(frames, this.clock.reading);
    for (const stamp of LATER_STAMPS) {
      if (!this.hasBlankCanvas()) return;
      for (const loop of waiting) this.ahead.set(loop, stamp);
      waiting = await this.runNotingIdle(frames, stamp, waiting);
    }
  }

  /** Runs all callbacks, or those of the loops in `only`. Returns the loops that neither drew nor changed the document. */
  private async runNotingIdle(
    frames: CallbackList<FrameRequestCallback>,
    stamp: number,
    only?: Set<string>,
  ): Promise<Set<string>> {
    const activity = (): number => this.drawings + this.tree.version;
    const starts: Array<{ loop: string; activity: number }> = [];
    await frames.runAll(
      (callback) => {
        starts.push({ loop: loopOf(callback), activity: activity() });
        callback(stamp);
      },
      (callback) => only?.has(loopOf(callback)) ?? true,
    );
    const idle = new Set(starts.map(({ loop }) => loop));
    for (const [index, start] of starts.entries())
      if ((starts[index + 1]?.activity ?? activity()) !== start.activity) idle.delete(start.loop);
    // Skip a promise's `resolve`, which is nameless and native. It may be a wait for two frames and not a loop.
    return new Set([...idle].filter((loop) => !/^ .*\[native code\]/s.test(loop)));
  }

  private hasBlankCanvas(): boolean {
    return [...this.blank].some(isVisible);
  }

  private watch(canvas: HTMLCanvasElement): void {
    this.known.add(canvas);
    this.blank.add(canvas);
    if (this.undo.length > 0) return;
    for (const [kind, names] of Object.entries(DRAWING)) {
      for (const name of names) {
        const undo = patchMethod(globalNamed(`${kind}.prototype`), name, (context, original, ...args) => {
          const drawn = Reflect.get(context, 'canvas') as unknown as HTMLCanvasElement;
          this.drawings++;
          if (this.isOver || !BACKGROUND_ONLY.test(name)) this.blank.delete(drawn);
          return original(...args);
        });
        this.undo.push(undo);
      }
    }
  }
}

/** Identifies a loop by its callback's name and source, since it may pass a new closure or bound function each time. */
function loopOf(callback: FrameRequestCallback): string {
  return `${callback.name} ${Function.prototype.toString.call(callback)}`;
}
