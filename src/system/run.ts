import { stat } from 'node:fs/promises';
import { Child, type ChildOptions, type Ending } from './child.js';
import { DisposalStack } from './disposal.js';
import { abortable, withDeadline } from './waiting.js';

export interface RunOptions extends Pick<ChildOptions, 'env'> {
  signal?: AbortSignal;
  timeoutMs?: number;
}

export interface RunResult extends Ending {
  stdout: Buffer;
  stderr: string;
}

/** Runs a program to its end. It resolves even if the program fails, and rejects only if `signal` is aborted. */
export async function run(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  const { env, signal, timeoutMs = Infinity } = options;
  const stack = new DisposalStack();
  try {
    const child = new Child(stack, command, args, { env, readsStdout: true });
    const chunks: Buffer[] = [];
    child.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.stdin.end();
    const tooSlow = (): Ending => ({ succeeded: false, how: `did not finish in ${timeoutMs / 1000} s` });
    const ending = await withDeadline(abortable(child.ended, signal), timeoutMs, tooSlow);
    return { ...ending, stdout: Buffer.concat(chunks), stderr: child.log };
  } finally {
    await stack.dispose();
  }
}

/** A launcher script stays the same when the program behind it is updated, so an answer is not kept for long. */
const KEPT_MS = 60_000;
const answers = new Map<string, RunResult>();

/** As `run`, for a question whose answer changes only with the program, such as its version. Many recordings ask it once. */
export async function askProgram(
  path: string,
  args: readonly string[],
  options: RunOptions,
): Promise<RunResult> {
  const { ino, size, mtimeMs } = (await stat(path).catch(() => undefined)) ?? {};
  const key = JSON.stringify([path, args, ino, size, mtimeMs, options.env ?? process.env]);
  const answer = answers.get(key) ?? (await run(path, args, options));
  if (answer.succeeded && !answers.has(key)) {
    answers.set(key, answer);
    setTimeout(() => answers.delete(key), KEPT_MS).unref();
  }
  return answer;
}
