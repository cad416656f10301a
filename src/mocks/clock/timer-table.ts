import type { Clock } from './clock.js';
import type { Task } from './scheduler.js';

/** HTML's rule: timers nested deeper than this wait at least 4 ms. Without it, a chain of zero timers would never end. */
const CLAMP_AFTER_NESTING = 5;
const CLAMP_MS = 4;
/** Timers chained through messages or requests escape that rule, so they are clamped after this many. */
const CLAMP_AFTER_CHAIN = 100;

/** `setTimeout` and `setInterval`, as HTML defines them, on a clock. */
export class TimerTable {
  private readonly active = new Map<number, Task>();
  private lastId = 0;
  private nesting = 0;
  private chain = { at: 0, length: 0 };

  constructor(private readonly clock: Clock) {}

  start(callback: () => void, timeout: unknown, repeats: boolean): number {
    const id = ++this.lastId;
    // Convert as Web IDL converts a `long`: "100ms" is 0, and a fraction is dropped.
    this.arm(id, callback, Math.max(0, Number(timeout) | 0), repeats);
    return id;
  }

  clear(id: unknown): void {
    this.active.get(Number(id))?.cancel();
    this.active.delete(Number(id));
  }

  private arm(id: number, callback: () => void, timeout: number, repeats: boolean): void {
    const { clock } = this;
    const level = this.nesting + 1;
    const chained = this.chain.at === clock.now ? this.chain.length : 0;
    const isClamped = this.nesting > CLAMP_AFTER_NESTING || chained > CLAMP_AFTER_CHAIN;
    const delay = isClamped ? Math.max(timeout, CLAMP_MS) : timeout;
    const task = clock.schedule(delay, () => {
      this.chain = { at: clock.now, length: delay === 0 ? chained + 1 : 0 };
      // Keep the nesting level through the callback's promises, or a loop that awaits a zero timer would never end.
      this.nesting = level;
      void clock.host.nextTask().then(() => (this.nesting = 0));
      if (!repeats) this.active.delete(id);
      clock.invoke(callback);
      if (this.active.has(id)) this.arm(id, callback, timeout, repeats);
    });
    this.active.set(id, task);
  }
}
