import { setMaxListeners } from 'node:events';
import { DisposalStack } from './disposal.js';
import { InterruptedError, type PagereelError } from './errors.js';
import { abortable, abortError } from './waiting.js';
import type { Warning, WarningCode } from './warnings.js';

/** After this many, only the first warning of each code is kept. */
const MOST_WARNINGS = 50;
const MORE_WARNINGS: Warning = {
  code: 'more-warnings',
  message: 'There were more warnings, which are left out.',
};

export interface JobListeners {
  signal?: AbortSignal;
  onWarning?: (warning: Warning) => void;
  onLog?: (message: string) => void;
  onFile?: (path: string) => void;
  /** Hears that a page has sent a site something that may change it. */
  onWrite?: () => void;
  /** Hears what a long wait is for, and then undefined when it is over. */
  onWaiting?: (message: string | undefined) => void;
}

/** What the parts of one run share: its undo list, its warnings, and the signal that ends it. */
export class Job {
  readonly stack = new DisposalStack();
  private readonly controller = new AbortController();
  private readonly warned: Warning[] = [];
  private hasEnded = false;

  constructor(private readonly listeners: JobListeners = {}) {
    setMaxListeners(0, this.signal);
    const { signal } = listeners;
    const interrupt = (): void => this.fail(new InterruptedError({ cause: signal?.reason }));
    if (signal?.aborted) interrupt();
    signal?.addEventListener('abort', interrupt);
    this.stack.defer(() => signal?.removeEventListener('abort', interrupt));
  }

  /** Aborted by the first fault or by the caller, with a `PagereelError` as the reason. */
  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get warnings(): Warning[] {
    return [...this.warned];
  }

  /** Ends every wait of the job with `error`. The first fault is the one reported. */
  fail(error: PagereelError): void {
    this.controller.abort(error);
  }

  /** Waits for `work`, unless the job fails first. */
  guard<T>(work: Promise<T>): Promise<T> {
    return abortable(work, this.signal);
  }

  /** Repeats are dropped. A new code never is, or a flood of allowed warnings could hide it from `--strict`. */
  warn(code: WarningCode, message: string): void {
    const alike = this.warned.filter((each) => each.code === code);
    if (this.signal.aborted || alike.some((each) => each.message === message)) return;
    if (alike.length > 0 && this.warned.length >= MOST_WARNINGS)
      return this.warn(MORE_WARNINGS.code, MORE_WARNINGS.message);
    this.warned.push({ code, message });
    this.listeners.onWarning?.({ code, message });
  }

  /** A detail for `--verbose`. */
  log(message: string): void {
    this.listeners.onLog?.(message);
  }

  /** Says what a long wait is for. Undefined says that it is over. */
  sayWaiting(message: string | undefined): void {
    this.listeners.onWaiting?.(message);
  }

  /** The result depends on this local file, or on its absence. */
  uses(path: string): void {
    this.listeners.onFile?.(path);
  }

  /** A page has sent a site something that may change it. */
  writes(): void {
    this.listeners.onWrite?.();
  }

  /** A job within this one that can be ended early. Until then its faults and warnings are this job's. */
  part(): Job {
    return this.adopt(this.attempt());
  }

  /** Makes an attempt a part, once it has come far enough not to be tried again. */
  adopt(part: Job): Job {
    const passUp = (): unknown => part.hasEnded || this.fail(abortError(part.signal));
    if (part.signal.aborted) passUp();
    part.signal.addEventListener('abort', passUp);
    return part;
  }

  /** A part whose faults are its own, so that it can be tried again. */
  attempt(): Job {
    const onWarning = ({ code, message }: Warning): void => this.warn(code, message);
    const part = new Job({ ...this.listeners, signal: undefined, onWarning });
    const passDown = (): void => part.fail(abortError(this.signal));
    if (this.signal.aborted) passDown();
    this.signal.addEventListener('abort', passDown);
    part.stack.defer(() => this.signal.removeEventListener('abort', passDown));
    this.stack.defer(() => part.end());
    return part;
  }

  /** Stops all waits and undoes everything. */
  end(): Promise<void> {
    this.hasEnded = true;
    this.fail(new InterruptedError());
    return this.stack.dispose();
  }
}
