import type { Limit } from './limits.js';

export interface Load {
  url: string;
  ended: Promise<unknown>;
  limit: Limit;
  /** It has a request to itself, as a `fetch` has. Elements with one URL share theirs. */
  isOwnRequest?: boolean;
  /** Told of each stretch for which it holds the clock. */
  onHold?: (stretch: Promise<unknown>) => void;
}

/**
 * Holds the clock for loads, except while a service worker has put one off, as when it waits for a timer.
 * Holding the clock then would stall both.
 */
export class OpenLoads {
  /** With the function that releases its hold, while it has one. */
  private readonly loads = new Map<string, Map<Load, (() => void) | undefined>>();
  /** By URL, how many requests are put off. */
  private readonly putOff = new Map<string, number>();
  private readonly watchers: Array<(url: string, isPutOff: boolean) => void> = [];

  constructor(private readonly hold: (work: Promise<unknown>, limit: Limit) => void) {}

  get isAnyPutOff(): boolean {
    return this.putOff.size > 0;
  }

  add(load: Load): void {
    const { url } = load;
    const alike = this.loads.get(url) ?? new Map<Load, undefined>();
    this.loads.set(url, alike.set(load, undefined));
    const remove = (): void => {
      alike.delete(load);
      if (alike.size === 0) this.loads.delete(url);
      this.update(url);
    };
    load.ended.then(remove, remove);
    this.update(url);
  }

  setPutOff(url: string, isPutOff: boolean): void {
    const count = (this.putOff.get(url) ?? 0) + (isPutOff ? 1 : -1);
    if (count > 0) this.putOff.set(url, count);
    else this.putOff.delete(url);
    this.update(url);
    for (const watcher of this.watchers) watcher(url, isPutOff);
  }

  onPutOff(watcher: (url: string, isPutOff: boolean) => void): void {
    this.watchers.push(watcher);
  }

  private update(url: string): void {
    const alike = this.loads.get(url);
    if (!alike) return;
    const putOff = this.putOff.get(url) ?? 0;
    // Nothing tells requests for one URL apart, so all hold the clock while any is under way.
    const requests = [...alike.keys()].filter(({ isOwnRequest }) => isOwnRequest).length;
    for (const [load, release] of alike) {
      if (putOff >= (load.isOwnRequest ? requests : 1)) {
        release?.();
        alike.set(load, undefined);
      } else if (!release) {
        const stretch = Promise.race([load.ended, new Promise<void>((resolve) => alike.set(load, resolve))]);
        this.hold(stretch, load.limit);
        load.onHold?.(stretch);
      }
    }
  }
}
