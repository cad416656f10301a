/** The wait for an end that may never be told. */
export const LONGEST_SILENCE_MS = 1500;

/** The URLs whose loads have ended, well or badly. */
export class Arrivals {
  /** With the kind of thing that asked for each, if the browser said. */
  private readonly arrived = new Map<string, string | undefined>();
  private readonly waiting = new Map<string, Array<() => void>>();

  constructor() {
    new PerformanceObserver((list) => {
      for (const { name, initiatorType } of list.getEntries() as PerformanceResourceTiming[])
        this.add(withoutFragment(name), initiatorType);
    }).observe({ type: 'resource', buffered: true });
  }

  add(url: string, initiator?: string): void {
    this.arrived.set(url, initiator);
    for (const resolve of this.waiting.get(url) ?? []) resolve();
    this.waiting.delete(url);
  }

  /** Resolves to the initiator. */
  async of(url: string): Promise<string | undefined> {
    if (!this.arrived.has(url))
      await new Promise<void>((resolve) =>
        this.waiting.set(url, [...(this.waiting.get(url) ?? []), resolve]),
      );
    return this.arrived.get(url);
  }
}

export function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}
