import { withoutFragment } from './requests.js';

/** The wait for an end that may never be told. */
export const END_EVENT_WAIT_MS = 1500;

const RealObserver = PerformanceObserver;

/** The URLs whose loads have ended, well or badly. */
export class FinishedLoads {
  /** With the kind of thing that asked for each, if the browser said. */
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

  /** Resolves to the initiator. */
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
