import { withoutFragment } from './urls.js';

/** How long to wait for an end event that may never come. */
export const END_EVENT_WAIT_MS = 1500;

const RealObserver = PerformanceObserver;

/** The URLs whose loads have succeeded or failed. */
export class FinishedLoads {
  /** By URL, the `initiatorType`, if the browser gave one. */
  private readonly initiators = new Map<string, string | undefined>();
  private readonly waiting = new Map<string, Array<() => void>>();
  private watched: Performance | undefined;

  constructor() {
    this.watch();
  }

  add(url: string, initiator?: string): void {
    this.initiators.set(url, initiator);
    for (const resolve of this.waiting.get(url) ?? []) resolve();
    this.waiting.delete(url);
  }

  /** Resolves to the load's `initiatorType` once it has finished. */
  async waitFor(url: string): Promise<string | undefined> {
    this.watch();
    if (!this.initiators.has(url))
      await new Promise<void>((resolve) =>
        this.waiting.set(url, [...(this.waiting.get(url) ?? []), resolve]),
      );
    return this.initiators.get(url);
  }

  /** Firefox gives a frame's first window a new `performance` when a document takes it over. */
  private watch(): void {
    if (this.watched === performance) return;
    this.watched = performance;
    new RealObserver((list) => {
      for (const { name, initiatorType } of list.getEntries() as PerformanceResourceTiming[])
        this.add(withoutFragment(name), initiatorType);
    }).observe({ type: 'resource', buffered: true });
  }
}
