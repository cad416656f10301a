/** The base of every error that pagereel raises on purpose. Its message names the cause and the fix. */
export class PagereelError extends Error {
  override name = 'PagereelError';
}

/** Wrong options, a bad input file or a missing program. */
export class UsageError extends PagereelError {
  override name = 'UsageError';
}

/** The site, the browser or ffmpeg failed. */
export class RecordingError extends PagereelError {
  override name = 'RecordingError';
}

/** The caller's `signal` was aborted. */
export class InterruptedError extends PagereelError {
  override name = 'InterruptedError';

  constructor(options?: ErrorOptions) {
    super('Interrupted; nothing was written.', options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
