import { EventEmitter } from 'node:events';

export interface PageRequest {
  url: string;
  /** The request is for the top document. */
  isNavigation: boolean;
  /** The recorder waits for the request, because the page cannot see the end of an import or a background image. */
  holdsClock: boolean;
  /** When the request started, by `performance.now()`. */
  since: number;
}

export interface Outcome {
  status?: number;
  statusText?: string;
  /** The browser's name for a network error. */
  error?: string;
}

/** The requests of a tab, as the browser reports them. */
export class RequestWatch {
  /** Rises whenever a request that holds the clock starts or ends. */
  activity = 0;
  /** Tells of a request that failed, or was answered with an error. */
  readonly events = new EventEmitter<{ problem: [PageRequest, Outcome] }>();
  private readonly open = new Map<string, PageRequest>();
  private readonly onEnd: Array<() => void> = [];

  /** Also called for each redirect. */
  started(id: string, request: Omit<PageRequest, 'since'>): void {
    if (!/^(https?|blob):/.test(request.url)) return;
    this.open.set(id, { ...request, since: performance.now() });
    if (request.holdsClock) this.activity++;
  }

  answered(id: string, outcome: Outcome): void {
    const request = this.open.get(id);
    // A 407 is only the proxy asking for its password.
    if (request && (outcome.status ?? 0) >= 400 && outcome.status !== 407)
      this.events.emit('problem', request, outcome);
  }

  /** Without `error`, the request succeeded or the page cancelled it. */
  ended(id: string, error?: string): void {
    const request = this.open.get(id);
    if (!request) return;
    this.open.delete(id);
    if (error !== undefined) this.events.emit('problem', request, { error });
    if (request.holdsClock) this.activity++;
    for (const resolve of this.onEnd.splice(0)) resolve();
  }

  holding(): PageRequest[] {
    return [...this.open.values()].filter(({ holdsClock }) => holdsClock);
  }

  nextEnd(): Promise<void> {
    return new Promise((resolve) => this.onEnd.push(resolve));
  }

  /** Stops waiting for a request that may never end. */
  abandon(request: PageRequest): void {
    request.holdsClock = false;
  }
}
