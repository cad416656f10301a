import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { WebSocket } from 'ws';
import { withoutHopHeaders } from '../exchange.js';
import { LARGEST_HEADERS } from '../network/listener.js';
import type { BodyStore } from '../stored-body.js';
import { greetsAsHotReload, isHotReload } from './hot-reload.js';
import { TimedLog } from './timed-log.js';

/** All that was said on one WebSocket, from the site or from a HAR file. */
export interface Conversation {
  log: TimedLog;
  /** Returns a function that gives the log's messages in turn, of both directions. It must be told each one's size. */
  reader(): (bytes: number) => Promise<Buffer>;
  /** The headers with which the site accepted it. Rejects if it did not. */
  accepted: Promise<IncomingHttpHeaders>;
  /** Passes a page's message on to the site. */
  send(data: Buffer, isBinary: boolean): void;
  /** Says how the page closed it, which the site is told once no page is left. */
  closeWith(code: number, reason: string): void;
}

/** Codes that describe an ending, and may not be sent. */
export const NO_CODE = 1005;
export const DROPPED = 1006;
const GOING_AWAY = 1001;

export function digestOf(data: Buffer): string {
  return createHash('sha1').update(data).digest('base64');
}

/** Opens a page's WebSocket to its site. `url` is a ws: or wss: URL. */
export function connectSocket(
  url: URL,
  { headers: asked }: IncomingMessage,
  connecting: Promise<Socket>,
  store: BodyStore,
): Conversation {
  let socket: WebSocket | undefined;
  let ending: [code?: number, reason?: string] = [GOING_AWAY];
  const log = new TimedLog(url, () => (log.stop(), socket?.close(...ending), messages.end()));
  const protocols = asked['sec-websocket-protocol'];
  log.isHotReload ||= isHotReload(url, protocols);
  const messages = new PassThrough();
  const keep = (type: 'piece' | 'send', data: Buffer, isBinary: boolean): void => {
    if (!log.isOpen) return;
    if (log.events.length === 1) log.isHotReload ||= greetsAsHotReload(data);
    const message = { size: data.length, ...(isBinary && { isBinary }) };
    log.add(type === 'send' ? { type, ...message, digest: digestOf(data) } : { type, ...message });
    messages.write(data);
  };

  const accepted = connecting.then((connection) => {
    const own = Object.entries(withoutHopHeaders(asked)).filter(([name]) => !/^sec-websocket-/.test(name));
    const opened = new WebSocket(url, protocols?.split(/\s*,\s*/), {
      headers: Object.fromEntries(own) as Record<string, string>,
      createConnection: () => connection,
      perMessageDeflate: false,
      maxPayload: 0,
      maxHeaderSize: LARGEST_HEADERS,
    });
    socket = opened;
    opened.on('message', (data: Buffer, isBinary) => keep('piece', data, isBinary));
    opened.on('close', (code, reason) => log.add({ type: 'end', code, reason: reason.toString() }));
    return new Promise<IncomingHttpHeaders>((resolve, reject) => {
      opened
        .on('error', reject)
        .once('upgrade', ({ headers }) =>
          opened.once('open', () => (log.add({ type: 'head' }), resolve(headers))),
        );
      if (!log.isOpen) opened.terminate();
    });
  });
  accepted.catch(() => log.add({ type: 'end', code: DROPPED }));

  const stored = store.keep(messages);
  return {
    log,
    reader: () => stored.reader(),
    accepted,
    send: (data, isBinary) => (keep('send', data, isBinary), socket!.send(data, { binary: isBinary })),
    closeWith: (code, reason) =>
      (ending = code === NO_CODE ? [] : code === DROPPED ? ending : [code, reason]),
  };
}
