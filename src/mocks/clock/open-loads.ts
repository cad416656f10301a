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
 * Holds the clock for loads, except those that wait for page time, for which that would deadlock. A service worker says
 * which loads it has *deferred*, as until its timer fires, and the proxy says which are *late*, as with `--latency`.
 */
export class OpenLoads {
  /** By URL, each load and the function that releases its current hold. */
  private readonly loads = new Map<string, Map<Load, (() => void) | undefined>>();
  /** By URL, how many requests are deferred. */
  private readonly deferred = new Map<string, number>();
  private readonly starts = new WeakMap<Load, { time: number; number: number }>();
  private count = 0;
  private readonly late = new Set<Load>();
  private readonly lateWatchers: Array<(url: string) => void> = [];
  private readonly holdWatchers: Array<() => void> = [];
  private readonly watchers: Array<(url: string, isDeferred: boolean) => void> = [];

  constructor(
    private readonly clock: { readonly pageTime: number; hold(work: Promise<unknown>, limit: Limit): void },
  ) {}

  get isAnyDeferred(): boolean {
    return this.deferred.size > 0;
  }

  add(load: Load): void {
    const { url } = load;
    this.starts.set(load, { time: this.clock.pageTime, number: this.count++ });
    const sameUrl = this.loads.get(url) ?? new Map<Load, undefined>();
    this.loads.set(url, sameUrl.set(load, undefined));
    const remove = (): void => {
      sameUrl.delete(load);
      this.late.delete(load);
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

  /** By URL, all open loads of the URLs that hold the clock. */
  holding(): Array<[string, Load[]]> {
    const held = [...this.loads].filter(([, sameUrl]) => [...sameUrl.values()].some(Boolean));
    return held.map(([url, sameUrl]) => [url, [...sameUrl.keys()]]);
  }

  /** The page time of each request that these loads of one URL have made. */
  startsOf(loads: Load[]): number[] {
    const shared = loads.find(({ isOwnRequest }) => !isOwnRequest);
    return loads
      .filter((load) => load.isOwnRequest ?? load === shared)
      .map((load) => this.starts.get(load)!.time);
  }

  setLate(url: string, loads: Load[]): void {
    for (const load of loads) if (this.loads.get(url)?.has(load)) this.late.add(load);
    this.update(url);
    for (const watcher of this.lateWatchers) watcher(url);
  }

  isLate(load: Load): boolean {
    return this.late.has(load);
  }

  /** Holds the clock again for all late loads, since the time of some has come. */
  resumeLate(): void {
    const late = [...this.late];
    this.late.clear();
    // In the order of the requests, which decides the order of the answers.
    for (const load of late.sort(
      (one, other) => this.starts.get(one)!.number - this.starts.get(other)!.number,
    ))
      this.updateOne(load);
  }

  onLate(watcher: (url: string) => void): void {
    this.lateWatchers.push(watcher);
  }

  /** Calls back whenever a load starts to hold the clock. */
  onHold(watcher: () => void): void {
    this.holdWatchers.push(watcher);
  }

  private update(url: string): void {
    for (const load of this.loads.get(url)?.keys() ?? []) this.updateOne(load);
  }

  private updateOne(load: Load): void {
    const sameUrl = this.loads.get(load.url)!;
    const release = sameUrl.get(load);
    const deferred = this.deferred.get(load.url) ?? 0;
    // Requests for one URL cannot be told apart, so all of them hold the clock until all are deferred.
    const requests = (): number => [...sameUrl.keys()].filter(({ isOwnRequest }) => isOwnRequest).length;
    if (this.late.has(load) || (deferred > 0 && deferred >= (load.isOwnRequest ? requests() : 1))) {
      release?.();
      sameUrl.set(load, undefined);
    } else if (!release) {
      const held = Promise.race([load.ended, new Promise<void>((resolve) => sameUrl.set(load, resolve))]);
      this.clock.hold(held, load.limit);
      load.onHold?.(held);
      for (const watcher of this.holdWatchers) watcher();
    }
  }
}
