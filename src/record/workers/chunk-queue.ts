import { EventEmitter, once } from 'node:events';

/** Tracks which chunks of a recording are claimed, and holds the finished ones until their turn comes. */
export class ChunkQueue<Chunk> {
  private readonly claimed = new Set<number>();
  private readonly finished = new Map<number, Chunk>();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private due = 0;
  private last = Infinity;

  /** Work runs at most `window` chunks ahead of the one that is due, which bounds memory. */
  constructor(private readonly window: number) {}

  /**
   * Waits for a chunk that is `earliest` or later, and claims it. Resolves to undefined if only an
   * earlier one is left, which a browser must start again for, because a page cannot go back.
   */
  async claim(earliest: number, signal: AbortSignal): Promise<number | undefined> {
    for (;;) {
      signal.throwIfAborted();
      const open = Array.from({ length: this.window }, (_, place) => this.due + place).filter(
        (number) => number <= this.last && !this.claimed.has(number),
      );
      const number = open.find((each) => each >= earliest);
      if (number !== undefined) this.claimed.add(number);
      if (open.length > 0) return number;
      await once(this.changes, 'change', { signal });
    }
  }

  /** Gives back a chunk that will not be finished. */
  release(number: number): void {
    this.claimed.delete(number);
    this.changes.emit('change');
  }

  finish(number: number, chunk: Chunk, isLast: boolean): void {
    this.finished.set(number, chunk);
    if (isLast) this.last = Math.min(this.last, number);
    this.changes.emit('change');
  }

  /** The chunks in order. */
  async *chunks(): AsyncGenerator<Chunk> {
    for (; this.due <= this.last; this.due++, this.changes.emit('change')) {
      while (!this.finished.has(this.due)) await once(this.changes, 'change');
      yield this.finished.get(this.due)!;
      this.finished.delete(this.due);
      this.claimed.delete(this.due);
    }
  }
}
