import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';

interface PostTaskOptions {
  delay?: number;
  signal?: AbortSignal;
}

interface TaskScheduler {
  postTask(callback: () => unknown, options?: PostTaskOptions): Promise<unknown>;
}

/** Mocks the other APIs that take a delay: `AbortSignal.timeout` and `scheduler.postTask`. */
export function mockDelays(clock: Clock): void {
  patchMethod(AbortSignal, 'timeout', (_class, original, ...args) => {
    // Let the native method throw for an invalid delay.
    original(...args);
    const controller = new AbortController();
    clock.schedule(Math.trunc(Number(args[0])), () =>
      controller.abort(new DOMException('signal timed out', 'TimeoutError')),
    );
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
        // Wait only for the task to start, because the task itself may wait for page time.
        clock.hold(Promise.race([running, result]));
        return result.then((value) => value);
      };
      const delay = Math.trunc(Number(options?.delay ?? 0));
      if (!(delay >= 0 && delay <= Number.MAX_SAFE_INTEGER)) return original(callback, options);
      if (!options || delay === 0 || options.signal?.aborted) return post();
      return new Promise((resolve) => {
        const task = clock.schedule(delay, () => {
          options.signal?.removeEventListener('abort', abort);
          resolve(post());
        });
        const abort = (): void => (task.cancel(), resolve(post()));
        options.signal?.addEventListener('abort', abort, { once: true });
      });
    },
  );
}
