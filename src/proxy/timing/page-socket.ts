import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Arrival } from '../../mocks/protocol.js';
import type { Job } from '../../system/job.js';
import { labelOf } from '../input.js';
import { reportsSavedFile } from './hot-reload.js';
import type { Cause, Delivery } from './playback.js';
import { warnOfOtherRequest } from './replay-warnings.js';
import { digestOf, DROPPED, NO_CODE, type Conversation } from './site-socket.js';
import type { Timetable } from './timetable.js';

/** If a site hangs up on a page that is this far behind it, the lag is the likely reason. */
const LAG_MS = 1000;

export interface Upgrade {
  request: IncomingMessage;
  socket: Duplex;
  head: Buffer;
}

/**
 * The browser's end of a WebSocket, which gets each of the site's messages when it is due. Messages that start with
 * `mark` are for the mocks: first the socket's id, and then a receipt for each message of the page.
 */
export class PageSocket {
  private readonly id: number;
  private readonly isLive: boolean;
  private readonly sendTimes = new Map<Cause, number>();
  /** The page has sent all messages before this place in the log. */
  private sentUpTo = 0;
  /** The messages before this place in the log have been read. */
  private readUpTo = 0;
  private readonly read: (bytes: number) => Promise<Buffer>;

  /** Accepts the browser's socket as the site did. */
  static async open(
    conversation: Conversation,
    upgrade: Upgrade,
    mark: string,
    timetable: Timetable,
    job: Job,
  ): Promise<void> {
    const leave = timetable.join(conversation.log);
    upgrade.socket.once('close', leave);
    const browser = await accept(upgrade, await conversation.accepted);
    // From here on the site is left only once the page's closing code is known.
    upgrade.socket.off('close', leave);
    browser.once('close', (code, reason) => (conversation.closeWith(code, reason.toString()), leave()));
    new PageSocket(conversation, browser, mark, timetable, job);
  }

  private constructor(
    private readonly conversation: Conversation,
    private readonly browser: WebSocket,
    mark: string,
    private readonly timetable: Timetable,
    private readonly job: Job,
  ) {
    const { log } = conversation;
    this.id = timetable.newId();
    this.isLive = log.isOpen;
    this.read = conversation.reader();
    const stop = timetable.play(log, 'rest', timetable.time, (event) => this.deliver(event), this.sendTimes);
    browser.on('error', () => {}).once('close', stop);
    browser.on('message', (data: Buffer, isBinary) => (this.onSend(data, isBinary), browser.send(mark)));
    browser.send(`${mark}${this.id}`);
  }

  private get label(): string {
    return labelOf(this.conversation.log.url.href);
  }

  /** The first page to send a message sends it to the site. Any other page's is matched with that one. */
  private onSend(data: Buffer, isBinary: boolean): void {
    const { conversation, sendTimes, job } = this;
    const { log } = conversation;
    const isUnsent = (event: (typeof log.events)[number]): event is Cause & { type: 'send' } =>
      event.type === 'send' && !sendTimes.has(event);
    while (this.sentUpTo < log.events.length && !isUnsent(log.events[this.sentUpTo]!)) this.sentUpTo++;
    const digest = digestOf(data);
    const first = log.events[this.sentUpTo] as Cause | undefined;
    let same: Cause | undefined;
    for (let index = this.sentUpTo; !same && index < log.events.length; index++) {
      const event = log.events[index]!;
      if (isUnsent(event) && event.digest === digest) same = event;
    }
    if (!first && log.isOpen) {
      conversation.send(data, isBinary);
      same = log.events.at(-1) as Cause;
    }
    const match = same ?? first;
    if (match) sendTimes.set(match, this.timetable.time);
    if (same || log.isHotReload) return;
    if (match || log.endAt === undefined)
      warnOfOtherRequest(job, `sent ${match ? 'another' : 'one more'} message to ${this.label}`, log.harPath);
    else if (this.isLive && log.now - log.endAt > LAG_MS)
      job.warn(
        'fell-behind',
        `${this.label} hung up while the page was running slower than real time, perhaps for want of an answer. Lower --refresh, or --block what keeps the page busy.`,
      );
  }

  private async deliver(event: Delivery): Promise<Arrival[]> {
    const { browser, id } = this;
    const { log } = this.conversation;
    if (event.type === 'head') return [];
    if (event.type === 'end') {
      const { code = NO_CODE, reason } = event;
      // `terminate` would drop the messages that are not yet written.
      if (code === DROPPED) (Reflect.get(browser, '_socket') as Duplex).end();
      else if (code === NO_CODE) browser.close();
      else browser.close(code, reason);
      return [{ kind: 'end', id }];
    }
    const place = log.events.indexOf(event, this.readUpTo);
    for (const skipped of log.events.slice(this.readUpTo, place))
      if (skipped.type === 'send') await this.read(skipped.size);
    this.readUpTo = place + 1;
    const data = await this.read(event.size);
    if (log.isHotReload && reportsSavedFile(data))
      this.job.warn(
        'real-time-socket',
        `The development server reported a saved file through ${this.label} during the recording. Record again.`,
      );
    browser.send(data, { binary: event.isBinary === true });
    return [{ kind: 'piece', id, bytes: event.size }];
  }
}

function accept({ request, socket, head }: Upgrade, headers: IncomingHttpHeaders): Promise<WebSocket> {
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: 0,
    handleProtocols: (offered) => {
      const chosen = headers['sec-websocket-protocol'] ?? '';
      // A browser refuses a socket that takes none of its protocols, and a HAR file may not say which was taken.
      return offered.has(chosen) ? chosen : [...offered][0]!;
    },
  });
  server.on('headers', (lines) =>
    lines.push(...(headers['set-cookie'] ?? []).map((cookie) => `Set-Cookie: ${cookie}`)),
  );
  return new Promise((resolve) => server.handleUpgrade(request, socket, head, resolve));
}
