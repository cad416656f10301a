/** Times closer than this count as the same instant, which absorbs floating-point error. */
export const SAME_INSTANT = 1e-6;

export interface Task {
  readonly due: number;
  readonly run: () => void;
  cancel(): void;
}

interface Entry extends Task {
  order: number;
  cancelled: boolean;
}

/** A binary heap of callbacks, ordered by due time and then by when they were added. */
export class Scheduler {
  private readonly heap: Entry[] = [];
  private added = 0;

  add(due: number, run: () => void): Task {
    const entry: Entry = {
      due,
      run: () => (entry.cancelled ? undefined : run()),
      order: this.added++,
      cancelled: false,
      cancel: () => (entry.cancelled = true),
    };
    let index = this.heap.length;
    while (index > 0 && comesFirst(entry, this.heap[(index - 1) >> 1]!)) {
      this.heap[index] = this.heap[(index - 1) >> 1]!;
      index = (index - 1) >> 1;
    }
    this.heap[index] = entry;
    return entry;
  }

  nextDue(): number {
    while (this.heap[0]?.cancelled) this.removeFirst();
    return this.heap[0]?.due ?? Infinity;
  }

  /** Removes and returns the due tasks, in order. Each can still be cancelled until it runs. */
  takeDue(now: number): Task[] {
    const tasks: Task[] = [];
    while (this.nextDue() <= now + SAME_INSTANT) tasks.push(this.removeFirst()!);
    return tasks;
  }

  private removeFirst(): Entry | undefined {
    const { heap } = this;
    const first = heap[0];
    const last = heap.pop();
    if (!last || last === first) return first;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && comesFirst(heap[child + 1]!, heap[child]!)) child++;
      if (!comesFirst(heap[child]!, last)) break;
      heap[index] = heap[child]!;
      index = child;
    }
    heap[index] = last;
    return first;
  }
}

function comesFirst(a: Entry, b: Entry): boolean {
  return Math.abs(a.due - b.due) > SAME_INSTANT ? a.due < b.due : a.order < b.order;
}
