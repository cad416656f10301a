export interface PageRequest {
  url: string;
  /** It loads the top document. */
  isNavigation: boolean;
  /** The page cannot see when it ends, as for an import or a background, so the recorder must wait for it. */
  holdsClock: boolean;
  /** When it started, by `performance.now()`. */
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
  onProblem: (request: PageRequest, outcome: Outcome) => void = () => {};
  private readonly open = new Map<string, PageRequest>();
  private onQuiet: Array<() => void> = [];

  /** Also called for each redirect. */
  started(id: string, request: Omit<PageRequest, 'since'>): void {
    if (!/^(https?|blob):/.test(request.url)) return;
    this.open.set(id, { ...request, since: performance.now() });
    if (request.holdsClock) this.activity++;
  }

  answered(id: string, outcome: Outcome): void {
    const request = this.open.get(id);
    // 407 is the proxy asking who is there.
    if (request && (outcome.status ?? 0) >= 400 && outcome.status !== 407) this.onProblem(request, outcome);
  }

  /** Without `error`, it was completed or cancelled by the page. */
  ended(id: string, error?: string): void {
    const request = this.open.get(id);
    if (!request) return;
    this.open.delete(id);
    if (error !== undefined) this.onProblem(request, { error });
    if (request.holdsClock) this.activity++;
    if (this.holding().length === 0) for (const resolve of this.onQuiet.splice(0)) resolve();
  }

  holding(): PageRequest[] {
    return [...this.open.values()].filter(({ holdsClock }) => holdsClock);
  }

  quiet(): Promise<void> {
    return new Promise((resolve) => (this.holding().length === 0 ? resolve() : this.onQuiet.push(resolve)));
  }

  /** Stops waiting for a request that may never end. */
  abandon(request: PageRequest): void {
    request.holdsClock = false;
  }
}
