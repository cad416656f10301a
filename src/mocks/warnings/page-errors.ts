import type { Clock } from '../clock/clock.js';

const LONGEST_MESSAGE = 300;

/** Turns uncaught errors and rejections into warnings. */
export function reportPageErrors(
  clock: Clock,
  listen: (type: string, listener: (event: Event) => void) => void,
): void {
  const warn = (text: string): void =>
    clock.warn('page-error', `Page error: ${text.slice(0, LONGEST_MESSAGE)}`);
  listen('error', (event) => {
    if (!(event instanceof ErrorEvent) || event.message.startsWith('ResizeObserver loop')) return;
    const file = event.filename.replace(/[?#].*/s, '');
    const isOurs = file === '' || file.includes('/.pagereel-');
    warn(isOurs ? event.message : `${event.message} (${file.slice(-120)}:${event.lineno})`);
  });
  listen('unhandledrejection', (event) =>
    warn(`Unhandled rejection: ${describe((event as PromiseRejectionEvent).reason)}`),
  );
}

export function describe(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return typeof thrown;
  }
}
