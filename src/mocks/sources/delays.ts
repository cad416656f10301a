import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';

interface PostTaskOptions {
  delay?: number;
  signal?: AbortSignal;
}

interface TaskScheduler {
  postTask(callback: () => unknown, options?: PostTaskOptions): Promise<unknown>;
}

/** The other natives that take a delay: `AbortSignal.timeout` and `scheduler.postTask`. */
export function mockDelays(clock: Clock): void {
  patchMethod(AbortSignal, 'timeout', (_class, _original, ms) => {
    const controller = new AbortController();
    clock.schedule(Number(ms), () => controller.abort(new DOMException('signal timed out', 'TimeoutError')));
    return controller.signal;
  });

  patchMethod(
    globalNamed<TaskScheduler>('Scheduler.prototype'),
    'postTask',
    (_scheduler, original, callback, options) => {
      const post = (): Promise<unknown> => {
        let started = (): void => {};
        const running = new Promise<void>((resolve) => (started = resolve));
        const result = original(() => (started(), callback()), { ...options, delay: 0 });
        // Only its start is waited for: the task itself may wait for page time.
        clock.hold(Promise.race([running, result]));
        return result.then((value) => value);
      };
      if (!options?.delay || options.signal?.aborted) return post();
      return new Promise((resolve) => {
        const task = clock.schedule(Number(options.delay), () => {
          options.signal?.removeEventListener('abort', abort);
          resolve(post());
        });
        const abort = (): void => (task.cancel(), resolve(post()));
        options.signal?.addEventListener('abort', abort, { once: true });
      });
    },
  );
}
