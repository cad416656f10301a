import { once } from 'node:events';
import WebSocket from 'ws';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { BrowserLostError } from './types.js';

const LAST_ANSWER_MS = 2000;

interface Incoming {
  id?: number;
  method?: string;
  params?: unknown;
  sessionId?: string;
  result?: unknown;
  /** CDP gives an object. BiDi gives a code, with `message` beside it. */
  error?: string | { message: string };
  message?: string;
}

interface Command {
  params: unknown;
  returnType: unknown;
}

/** The browser refused a command. */
export class ProtocolError extends RecordingError {}

/** A WebDriver BiDi or CDP connection; the two frame their messages alike. */
export class ProtocolSocket<Commands extends { [Method in keyof Commands]: Command }, Events> {
  private readonly pending = new Map<number, (message: Incoming) => void>();
  private readonly listeners = new Map<string, Array<(params: never, sessionId?: string) => void>>();
  private lastId = 0;

  private constructor(
    private readonly socket: WebSocket,
    private readonly job: Job,
  ) {
    socket.on('message', (data: Buffer) => this.receive(JSON.parse(data.toString()) as Incoming));
  }

  static async connect<Commands extends { [Method in keyof Commands]: Command }, Events>(
    url: string,
    browser: string,
    job: Job,
  ): Promise<ProtocolSocket<Commands, Events>> {
    // An 8K picture is a large message, and checking that it is UTF-8 would only cost time.
    const socket = new WebSocket(url, {
      perMessageDeflate: false,
      maxPayload: 2 ** 30,
      skipUTF8Validation: true,
    });
    const lost = (): void =>
      job.fail(
        new BrowserLostError(
          `${browser} closed unexpectedly. It may have crashed, been killed or run out of memory.`,
        ),
      );
    socket.on('error', lost).on('close', lost);
    job.stack.defer(() => socket.terminate());
    await job.guard(once(socket, 'open'));
    return new ProtocolSocket(socket, job);
  }

  send<Method extends keyof Commands & string>(
    method: Method,
    params: Commands[Method]['params'] = {},
    sessionId?: string,
  ): Promise<Commands[Method]['returnType']> {
    const id = ++this.lastId;
    const answered = new Promise((resolve, reject) => {
      this.pending.set(id, ({ error, message, result }) => {
        if (error === undefined) return resolve(result);
        const reason = typeof error === 'string' ? `${error}: ${message}` : error.message;
        reject(new ProtocolError(`The browser could not do ${method}: ${reason}`));
      });
    });
    this.socket.send(JSON.stringify({ id, method, params, sessionId }), () => {});
    return this.job.guard(answered);
  }

  /** Sends a command although the job has ended, and waits a little for its answer. */
  async sendLast(method: keyof Commands): Promise<void> {
    if (this.socket.readyState !== WebSocket.OPEN) return;
    const answered = new Promise((resolve) => {
      this.pending.set(++this.lastId, resolve);
      this.socket.once('close', resolve);
    });
    this.socket.send(JSON.stringify({ id: this.lastId, method, params: {} }), () => {});
    await withDeadline(answered, LAST_ANSWER_MS, () => undefined);
  }

  on<Method extends keyof Events & string>(
    method: Method,
    listener: (params: Events[Method], sessionId?: string) => void,
  ): void {
    this.listeners.set(method, [...(this.listeners.get(method) ?? []), listener]);
  }

  private receive(message: Incoming): void {
    if (message.id === undefined) {
      for (const listener of this.listeners.get(message.method ?? '') ?? [])
        listener(message.params as never, message.sessionId);
      return;
    }
    this.pending.get(message.id)?.(message);
    this.pending.delete(message.id);
  }
}

/** For a command whose failure changes nothing, such as answering a dialog that has gone. */
export function ignoreFailure(command: Promise<unknown>): void {
  command.catch(() => {});
}
