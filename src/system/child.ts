import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Duplex, Readable, Writable } from 'node:stream';
import type { DisposalStack } from './disposal.js';
import { onExit } from './exit-hook.js';
import { withDeadline } from './waiting.js';
import { watchdog } from './watchdog.js';

const KEPT_OUTPUT_CHARACTERS = 16_000;
const POLITE_STOP_MS = 1000;
/** A process that outlives a kill by this long is left behind, so that the run can end. */
const LONGEST_KILL_MS = 5000;

export interface ChildOptions {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  /** Leaves standard output for the caller to read, instead of logging it. */
  readsStdout?: boolean;
  /** Runs `command` as a line for the shell. */
  shell?: boolean;
  /** How many pipes to open after standard error, from descriptor 3 on. */
  morePipes?: number;
}

export interface Ending {
  succeeded: boolean;
  /** Completes "ffmpeg …", as in "exited with code 1". */
  how: string;
}

/** A child process in its own process group. It is stopped, with all its descendants, when its job ends. */
export class Child {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly morePipes: Duplex[];
  /** Resolves when the process has ended or failed to start. Never rejects. */
  readonly ended: Promise<Ending>;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly withdrawExitHook: () => void;
  private readonly callOffWatchdog: (() => Promise<void>) | undefined;
  private readonly outputWatchers = new Set<() => void>();
  private output = '';
  private stopping: Promise<void> | undefined;

  constructor(stack: DisposalStack, command: string, args: readonly string[], options: ChildOptions = {}) {
    const { env, cwd, shell, readsStdout, morePipes = 0 } = options;
    const detached = process.platform !== 'win32';
    const stdio = Array.from({ length: 3 + morePipes }, () => 'pipe' as const);
    this.process = spawn(command, args, { env, cwd, shell, detached, stdio, windowsHide: true });
    this.withdrawExitHook = onExit(() => (this.signalGroup('SIGKILL'), void this.callOffWatchdog?.()));
    const { pid } = this.process;
    this.callOffWatchdog = pid === undefined ? undefined : watchdog('killGroup', String(pid));
    stack.defer(() => this.stop());

    this.stdin = this.process.stdin;
    this.stdout = this.process.stdout;
    this.morePipes = this.process.stdio.slice(3) as Duplex[];
    // A broken pipe means that the process is gone, which `ended` reports with the real reason.
    for (const pipe of [this.stdin, ...this.morePipes]) pipe.on('error', () => {});
    this.keepOutputOf(this.process.stderr);
    if (!readsStdout) this.keepOutputOf(this.stdout);
    this.ended = this.watchEnding();
  }

  /** The last part of the process's output. */
  get log(): string {
    return this.output;
  }

  /** Resolves once the process prints a match, or to undefined if it ends first. */
  waitForOutput(pattern: RegExp): Promise<RegExpExecArray | undefined> {
    return new Promise((resolve) => {
      const look = (): void => {
        const match = pattern.exec(this.output);
        if (!match) return;
        this.outputWatchers.delete(look);
        resolve(match);
      };
      this.outputWatchers.add(look);
      look();
      void this.ended.then(() => resolve(undefined));
    });
  }

  /** Sends SIGTERM to the process group, and SIGKILL after at most `graceMs`. */
  stop(graceMs: number = POLITE_STOP_MS): Promise<void> {
    this.stopping ??= (async () => {
      this.stdin.destroy();
      if (graceMs > 0) {
        this.signalGroup('SIGTERM');
        await withDeadline(this.ended, graceMs, () => undefined);
      }
      this.signalGroup('SIGKILL');
      await Promise.all([
        withDeadline(this.ended, LONGEST_KILL_MS, () => this.process.unref()),
        this.callOffWatchdog?.(),
      ]);
      this.withdrawExitHook();
      for (const pipe of this.process.stdio) pipe?.destroy();
    })();
    return this.stopping;
  }

  private keepOutputOf(stream: Readable): void {
    stream.setEncoding('utf8').on('data', (text: string) => {
      this.output += text;
      for (const watcher of this.outputWatchers) watcher();
      this.output = this.output.slice(-KEPT_OUTPUT_CHARACTERS);
    });
  }

  private watchEnding(): Promise<Ending> {
    return new Promise((resolve) => {
      const closed = new Promise((resolveClosed) => this.process.once('close', resolveClosed));
      this.process.on('error', (error) =>
        resolve({ succeeded: false, how: `could not start (${error.message})` }),
      );
      this.process.once('exit', (code, signal) => {
        const how = signal ? `was killed by ${signal}` : `exited with code ${code}`;
        // Wait briefly for output that is still in the pipe. A grandchild can keep the pipe open for ever.
        void withDeadline(closed, 100, () => undefined).then(() => resolve({ succeeded: code === 0, how }));
      });
    });
  }

  private signalGroup(signal: NodeJS.Signals): void {
    const { pid, exitCode } = this.process;
    if (pid === undefined) return;
    if (process.platform === 'win32') {
      if (exitCode !== null) return;
      const options = { windowsHide: true, timeout: LONGEST_KILL_MS };
      // Only taskkill reaches the descendants. If it fails, the process itself can still be ended.
      if (spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], options).status !== 0)
        this.process.kill('SIGKILL');
      return;
    }
    try {
      process.kill(-pid, signal);
    } catch {
      // The whole group has ended already.
    }
  }
}
