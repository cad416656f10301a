import type { Limit } from './limits.js';

export interface Load {
  url: string;
  ended: Promise<unknown>;
  limit: Limit;
  /** The load has a request of its own, as a `fetch` has. Elements with the same URL share one request. */
  isOwnRequest?: boolean;
  /** Called each time the load starts to hold the clock. */
  onHold?: (held: Promise<unknown>) => void;
}

/**
 * Holds the clock for loads, except those that a service worker has deferred. A deferred load waits for page time, such as
 * the worker's timer, so holding the clock for it would deadlock.
 */
export class OpenLoads {
  /** By URL, each load and the function that releases its current hold. */
  private readonly loads = new Map<string, Map<Load, (() => void) | undefined>>();
  /** By URL, how many requests are deferred. */
  private readonly deferred = new Map<string, number>();
  private readonly watchers: Array<(url: string, isDeferred: boolean) => void> = [];

  constructor(private readonly hold: (work: Promise<unknown>, limit: Limit) => void) {}

  get isAnyDeferred(): boolean {
    return this.deferred.size > 0;
  }

  add(load: Load): void {
    const { url } = load;
    const sameUrl = this.loads.get(url) ?? new Map<Load, undefined>();
    this.loads.set(url, sameUrl.set(load, undefined));
    const remove = (): void => {
      sameUrl.delete(load);
      if (sameUrl.size === 0) this.loads.delete(url);
      this.update(url);
    };
    load.ended.then(remove, remove);
    this.update(url);
  }

  setDeferred(url: string, isDeferred: boolean): void {
    const count = (this.deferred.get(url) ?? 0) + (isDeferred ? 1 : -1);
    if (count > 0) this.deferred.set(url, count);
    else this.deferred.delete(url);
    this.update(url);
    for (const watcher of this.watchers) watcher(url, isDeferred);
  }

  onDeferred(watcher: (url: string, isDeferred: boolean) => void): void {
    this.watchers.push(watcher);
  }

  private update(url: string): void {
    const sameUrl = this.loads.get(url);
    if (!sameUrl) return;
    const deferred = this.deferred.get(url) ?? 0;
    // Requests for one URL cannot be told apart, so all of them hold the clock until all are deferred.
    const requests = [...sameUrl.keys()].filter(({ isOwnRequest }) => isOwnRequest).length;
    for (const [load, release] of sameUrl) {
      if (deferred >= (load.isOwnRequest ? requests : 1)) {
        release?.();
        sameUrl.set(load, undefined);
      } else if (!release) {
        const held = Promise.race([load.ended, new Promise<void>((resolve) => sameUrl.set(load, resolve))]);
        this.hold(held, load.limit);
        load.onHold?.(held);
      }
    }
  }
}
