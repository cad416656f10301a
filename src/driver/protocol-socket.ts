import { EventEmitter } from 'node:events';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { webSocketChannel, type Channel } from './channels.js';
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

/** What all views of one connection share. */
interface Connection {
  channel: Channel;
  /** Emits each event under its method, and each answer under the id of its command. */
  messages: EventEmitter;
  lastId: number;
}

/** A WebDriver BiDi or CDP connection, whose messages have the same form. Its commands and listeners end with its job. */
export class ProtocolSocket<Commands extends { [Method in keyof Commands]: Command }, Events> {
  private constructor(
    private readonly connection: Connection,
    private readonly job: Job,
  ) {}

  /** Connects to a WebSocket, and fails the job if it closes. */
  static connect<Commands extends { [Method in keyof Commands]: Command }, Events>(
    url: string,
    browser: string,
    job: Job,
  ): Promise<ProtocolSocket<Commands, Events>> {
    const channel = webSocketChannel(url);
    failWhenClosed(channel, browser, job);
    return ProtocolSocket.over(channel, job);
  }

  static async over<Commands extends { [Method in keyof Commands]: Command }, Events>(
    channel: Channel,
    job: Job,
  ): Promise<ProtocolSocket<Commands, Events>> {
    job.stack.defer(() => channel.close());
    const messages = new EventEmitter().setMaxListeners(0);
    channel.onMessage((data) => {
      const message = JSON.parse(data.toString()) as Incoming;
      messages.emit(String(message.id ?? message.method), message);
    });
    await job.guard(channel.opened);
    return new ProtocolSocket({ channel, messages, lastId: 0 }, job);
  }

  /** The same connection, for a job that may end before the browser does. */
  within(job: Job): ProtocolSocket<Commands, Events> {
    return new ProtocolSocket(this.connection, job);
  }

  async send<Method extends keyof Commands & string>(
    method: Method,
    params: Commands[Method]['params'] = {},
    sessionId?: string,
  ): Promise<Commands[Method]['returnType']> {
    this.job.signal.throwIfAborted();
    const { error, message, result } = await this.job.guard(this.ask({ method, params, sessionId }));
    if (error === undefined) return result;
    const reason = typeof error === 'string' ? `${error}: ${message}` : error.message;
    throw new ProtocolError(`The browser could not do ${method}: ${reason}`);
  }

  /** Sends a command although the job has ended, and waits a little for its answer. */
  async sendLast(method: keyof Commands): Promise<void> {
    const { closed } = this.connection.channel;
    await withDeadline(
      Promise.race([this.ask({ method, params: {} }), closed]),
      LAST_ANSWER_MS,
      () => undefined,
    );
  }

  on<Method extends keyof Events & string>(
    method: Method,
    listener: (params: Events[Method], sessionId?: string) => void,
  ): void {
    const { messages } = this.connection;
    const receive = ({ params, sessionId }: Incoming): void => listener(params as Events[Method], sessionId);
    messages.on(method, receive);
    this.job.stack.defer(() => messages.off(method, receive));
  }

  private ask(command: object): Promise<Incoming> {
    const { channel, messages } = this.connection;
    const id = ++this.connection.lastId;
    channel.send(JSON.stringify({ id, ...command }));
    return new Promise((resolve) => messages.once(String(id), resolve));
  }
}

export function failWhenClosed({ closed }: Channel, browser: string, job: Job): void {
  const message = `${browser} closed unexpectedly. It may have crashed, been killed or run out of memory.`;
  void closed.then(() => job.fail(new BrowserLostError(message)));
}

/** For a command whose failure changes nothing, such as answering a dialog that has gone. */
export function ignoreFailure(command: Promise<unknown>): void {
  command.catch(() => {});
}
