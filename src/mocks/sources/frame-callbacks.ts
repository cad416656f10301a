import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { FirstPicture } from './first-picture.js';

/** Callbacks that all run together later, and can be cancelled until their own turn. */
export class CallbackList<Callback> {
  private readonly pending = new Map<number, Callback>();
  private lastId = 0;

  constructor(private readonly clock: Clock) {}

  get isEmpty(): boolean {
    return this.pending.size === 0;
  }

  add(callback: Callback): number {
    if (typeof callback !== 'function') throw new TypeError('The callback is not a function.');
    this.pending.set(++this.lastId, callback);
    return this.lastId;
  }

  cancel(id: number): void {
    this.pending.delete(Number(id));
  }

  /** Runs those that were added before this call. As in a browser, only promises come between them. */
  async runAll(
    call: (callback: Callback) => void,
    isDue = (_callback: Callback): boolean => true,
  ): Promise<void> {
    if (this.isEmpty) return;
    const run = (id: number): void => {
      const callback = this.pending.get(id);
      this.pending.delete(id);
      if (callback) this.clock.invoke(() => call(callback));
    };
    const due = [...this.pending].filter(([, callback]) => isDue(callback));
    await this.clock.host.inOneTask(
      due.map(
        ([id]) =>
          () =>
            run(id),
      ),
    );
  }
}

/** `requestAnimationFrame`. Only documents have a `firstPicture`. */
export function mockFrameCallbacks(clock: Clock, firstPicture: FirstPicture | undefined): void {
  const frames = new CallbackList<FrameRequestCallback>(clock);
  // Older pages try Chrome's prefixed names first.
  for (const name of ['requestAnimationFrame', 'webkitRequestAnimationFrame'])
    patchMethod(globalNamed(''), name, (_self, _original, callback) =>
      frames.add(callback as FrameRequestCallback),
    );
  for (const name of ['cancelAnimationFrame', 'webkitCancelAnimationFrame'])
    patchMethod(globalNamed(''), name, (_self, _original, id) => frames.cancel(id as number));
  clock.add({
    isPending: () => !frames.isEmpty,
    animate: () => firstPicture?.run(frames) ?? frames.runAll((callback) => callback(clock.reading)),
  });
}
