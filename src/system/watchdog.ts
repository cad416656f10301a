import { spawn } from 'node:child_process';

/** Each waits for the end of its input, which comes only when this process has gone. */
const SCRIPTS = {
  killGroup: 'read _; kill -s KILL -- "-$1"',
  // After the processes that use it have been killed.
  removeFolder: 'read _; sleep 1; rm -rf -- "$1"',
};

/**
 * Has a shell clean up if this process is killed outright, when no code of its own can run. Returns the function that
 * calls it off. Windows has no such shell.
 */
export function watchdog(task: keyof typeof SCRIPTS, target: string): () => Promise<void> {
  if (process.platform === 'win32') return () => Promise.resolve();
  const shell = spawn('/bin/sh', ['-c', SCRIPTS[task], 'watchdog', target], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    cwd: '/',
  });
  const ended = new Promise((resolve) => shell.once('exit', resolve).on('error', resolve));
  shell.unref();
  (shell.stdin as unknown as { unref?(): void } | null)?.unref?.();
  return async () => {
    shell.ref();
    shell.kill('SIGKILL');
    await ended;
  };
}
