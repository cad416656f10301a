import { InterruptedError, PagereelError } from './errors.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Settles as `work` does, or after `ms` as `whenLate` returns or throws. */
export async function withDeadline<T, Late>(
  work: Promise<T>,
  ms: number,
  whenLate: () => Late,
): Promise<T | Late> {
  if (ms > LONGEST_TIMER_MS) return work;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, ms))).then(whenLate);
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Settles as `work` does, or rejects as soon as `signal` is aborted. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Why `signal` was aborted: a fault of the job keeps its own error, and anything else is an interruption. */
export function abortError(signal: AbortSignal): PagereelError {
  const reason: unknown = signal.reason;
  return reason instanceof PagereelError ? reason : new InterruptedError({ cause: reason });
}
