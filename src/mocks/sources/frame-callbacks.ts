import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';

/** What an idle callback is told it has at first. */
const IDLE_BUDGET_MS = 16;
/** The budget shrinks with each question, because a loop that asks would otherwise never end. */
const IDLE_COST_MS = 0.05;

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
  async runAll(call: (callback: Callback) => void): Promise<void> {
    if (this.isEmpty) return;
    const run = (id: number): void => {
      const callback = this.pending.get(id);
      this.pending.delete(id);
      if (callback) this.clock.invoke(() => call(callback));
    };
    await this.clock.host.inOneTask([...this.pending.keys()].map((id) => () => run(id)));
  }
}

/** `requestAnimationFrame`, and `requestIdleCallback`, which runs after it in every tick. */
export function mockFrameCallbacks(clock: Clock): void {
  const frames = new CallbackList<FrameRequestCallback>(clock);
  const idle = new CallbackList<IdleRequestCallback>(clock);
  // Older pages try Chrome's prefixed names first.
  for (const name of ['requestAnimationFrame', 'webkitRequestAnimationFrame'])
    patchMethod(globalNamed(''), name, (_self, _original, callback) =>
      frames.add(callback as FrameRequestCallback),
    );
  for (const name of ['cancelAnimationFrame', 'webkitCancelAnimationFrame'])
    patchMethod(globalNamed(''), name, (_self, _original, id) => frames.cancel(id as number));
  patchMethod(self, 'requestIdleCallback', (_self, _original, callback) => idle.add(callback));
  patchMethod(self, 'cancelIdleCallback', (_self, _original, id) => idle.cancel(id));
  clock.add({
    isPending: () => !frames.isEmpty,
    async animate() {
      await frames.runAll((callback) => callback(clock.now));
      await idle.runAll((callback) => callback(idleDeadline()));
    },
  });
}

function idleDeadline(): IdleDeadline {
  let remaining = IDLE_BUDGET_MS;
  return { didTimeout: false, timeRemaining: () => (remaining = Math.max(0, remaining - IDLE_COST_MS)) };
}
