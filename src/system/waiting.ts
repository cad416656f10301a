import { InterruptedError, PagereelError } from './errors.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Settles like `work`. If that takes longer than `ms`, returns or throws whatever `whenLate` does. */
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

/** The error for an aborted `signal`: the job's own failure if that was the cause, or else an `InterruptedError`. */
export function abortError(signal: AbortSignal): PagereelError {
  const reason: unknown = signal.reason;
  return reason instanceof PagereelError ? reason : new InterruptedError({ cause: reason });
}

/** A wait says what it is for after this long. */
export const QUIET_WAIT_MS = 2000;
