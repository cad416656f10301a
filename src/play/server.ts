import { get as getPlain } from 'node:http';
import { get as getSecure } from 'node:https';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { resolveInput } from '../clocked-page/index.js';
import { Child } from '../system/child.js';
import { RecordingError, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { abortError, QUIET_WAIT_MS, withDeadline } from '../system/waiting.js';

const USUAL_START_SECONDS = 60;
const LOOK_EVERY_MS = 100;

/** A line for the shell. */
export interface Command {
  command: string;
  /** Where the command runs. */
  folder: string;
}

/** A scene's `server`. */
export interface Server extends Command {
  url?: string;
  timeout?: number;
}

/** Starts each server once, however many requests name it. They stop, with all that they started, when the job ends. */
export async function startServers(
  requests: Array<{ input: string; server?: Server }>,
  job: Job,
): Promise<void> {
  const started = new Set<string>();
  for (const { input, server } of requests) {
    const identity = server && identityOf(server);
    if (!identity || started.has(identity)) continue;
    started.add(identity);
    const url = await addressOf(server, input);
    await untilAnswering(server, await launch(server, url, job), url, job);
  }
}

/** A server for several runs. It starts when the first needs it, and stops when `job` ends. */
export class SharedServer {
  private child: Promise<Child> | undefined;
  /** By origin, because one command may serve several ports. */
  private readonly answering = new Map<string, Promise<void>>();

  constructor(
    private readonly server: Server,
    private readonly job: Job,
  ) {}

  /** Resolves once it answers for this request. If it dies, `user` fails. */
  async use({ input, server = this.server }: { input: string; server?: Server }, user: Job): Promise<void> {
    const { job } = this;
    const passOn = (): void => user.fail(abortError(job.signal));
    job.signal.throwIfAborted();
    job.signal.addEventListener('abort', passOn);
    user.stack.defer(() => job.signal.removeEventListener('abort', passOn));
    const url = await addressOf(server, input);
    const child = await (this.child ??= launch(server, url, job));
    if (!this.answering.has(url.origin))
      this.answering.set(url.origin, untilAnswering(server, child, url, job));
    return this.answering.get(url.origin);
  }
}

/** Runs each `before` command to its end, once however many requests name it. */
export async function runBefore(requests: Array<{ before?: Command }>, job: Job): Promise<void> {
  const commands = new Map(requests.flatMap(({ before }) => (before ? [[identityOf(before), before]] : [])));
  for (const before of commands.values()) {
    const child = start(before, job);
    // A command that asks a question would otherwise wait for ever.
    child.stdin.end();
    if (!(await job.guard(withDeadline(child.ended, QUIET_WAIT_MS, () => undefined))))
      job.sayWaiting(`Waiting for "${before.command}" to end.`);
    const { succeeded, how } = await job.guard(child.ended);
    job.sayWaiting(undefined);
    if (!succeeded)
      throw new RecordingError(`The "before" command "${before.command}" ${how}.${lastWordsOf(child)}`);
  }
}

export function identityOf({ command, folder }: Command): string {
  return JSON.stringify([command, resolve(folder)]);
}

function start({ command, folder }: Command, job: Job): Child {
  // The shell fills in ${NAME} itself, which keeps a value from being read as more of the command.
  const line = process.platform === 'win32' ? command.replace(/\$\{(\w+)\}/g, '%$1%') : command;
  return new Child(job.stack, line, [], { shell: true, cwd: folder });
}

export function lastWordsOf({ log }: Child): string {
  return log.trim() ? ` It printed:\n${log.trim().split('\n').slice(-8).join('\n')}` : '';
}

async function addressOf(server: Server, input: string): Promise<URL> {
  const { url, local } = await resolveInput(server.url ?? input, undefined);
  if (local) throw new UsageError('server needs a url to wait for, since the input is a file.');
  return url;
}

async function launch({ command, folder }: Server, url: URL, job: Job): Promise<Child> {
  const where = `${url.origin}${url.pathname}`;
  if (await job.guard(statusOf(url, job.signal))) {
    throw new RecordingError(
      `Something already answers at ${where}, and would be recorded instead of the scene's server. Stop it, or use another port.`,
    );
  }
  const child = start({ command, folder }, job);
  // A command that succeeds may have left the real server running in the background.
  void child.ended.then(
    ({ succeeded, how }) =>
      succeeded || job.fail(new RecordingError(`The server "${command}" ${how}.${lastWordsOf(child)}`)),
  );
  return child;
}

async function untilAnswering(
  { command, timeout = USUAL_START_SECONDS }: Server,
  child: Child,
  url: URL,
  job: Job,
): Promise<void> {
  const where = `${url.origin}${url.pathname}`;
  const late = AbortSignal.timeout(Math.ceil(timeout * 1000));
  while (((await job.guard(statusOf(url, AbortSignal.any([late, job.signal])))) ?? 500) >= 500) {
    if (late.aborted)
      throw new RecordingError(
        `The server "${command}" did not answer at ${where} in ${timeout} s. Check its url, or raise its timeout.${lastWordsOf(child)}`,
      );
    await job.guard(sleep(LOOK_EVERY_MS));
  }
}

function statusOf(url: URL, signal: AbortSignal): Promise<number | undefined> {
  return new Promise((resolve) => {
    // Nothing is sent or read, so the certificate does not matter here. The proxy checks it later.
    const options = { signal, agent: false, rejectUnauthorized: false, auth: null };
    (url.protocol === 'https:' ? getSecure : getPlain)(url, options, (response) => {
      resolve(response.statusCode);
      response.destroy();
    }).on('error', () => resolve(undefined));
  });
}
