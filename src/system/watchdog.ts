import { spawn } from 'node:child_process';

/** Each script first waits for its standard input to close, which happens only when this process has died. */
const SCRIPTS = {
  killGroup: 'read _; kill -s KILL -- "-$1"',
  // The pause lets the processes that use the folder be killed first.
  removeFolder: 'read _; sleep 1; rm -rf -- "$1"',
};

/**
 * Starts a shell that cleans up if this process gets SIGKILL, when no exit hook can run. Returns a function that
 * cancels the clean-up. Does nothing on Windows.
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
