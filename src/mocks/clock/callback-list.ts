import type { Clock } from './clock.js';

/** Callbacks that all run together later, and can be cancelled until they run. */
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

  /** Runs the callbacks added before this call. As in a browser, only promise callbacks run between them. */
  async runAll(
    call: (callback: Callback) => void,
    isDue = (_callback: Callback): boolean => true,
  ): Promise<void> {
    if (this.isEmpty) return;
    const runnerOf = (id: number) => (): void => {
      const callback = this.pending.get(id);
      this.pending.delete(id);
      if (callback) this.clock.invoke(() => call(callback));
    };
    const due = [...this.pending].filter(([, callback]) => isDue(callback));
    await this.clock.host.inOneTask(due.map(([id]) => runnerOf(id)));
  }
}
