import { setMaxListeners } from 'node:events';
import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';
import type { ProtocolSocket } from '../protocol-socket.js';
import { messageOf } from '../../system/errors.js';
import { abortable } from '../../system/waiting.js';
import { DocumentGoneError } from '../types.js';

type Commands = ProtocolMapping.Commands;
type Events = ProtocolMapping.Events;

export type CdpSocket = ProtocolSocket<
  {
    [Method in keyof Commands]: {
      params: Commands[Method]['paramsType'][0];
      returnType: Commands[Method]['returnType'];
    };
  },
  { [Method in keyof Events]: Events[Method][0] }
>;

/** The CDP session of one tab. */
export interface Session extends Pick<CdpSocket, 'send' | 'on'> {
  /** For the commands that concern the whole browser. */
  socket: CdpSocket;
  targetId: string;
  /** Aborted when the tab closes, which ends its commands with a `DocumentGoneError`. */
  closed: AbortSignal;
}

export async function attach(socket: CdpSocket, targetId: string): Promise<Session> {
  const { sessionId } = await socket.send('Target.attachToTarget', { targetId, flatten: true });
  return sessionOf(socket, targetId, sessionId);
}

export function sessionOf(socket: CdpSocket, targetId: string, sessionId: string): Session {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  socket.on('Target.detachedFromTarget', (detached) => detached.sessionId === sessionId && closing.abort());
  const asGone = (error: unknown): never => {
    const isGone =
      closing.signal.aborted || /Session with given id not found|Target closed/.test(messageOf(error));
    if (isGone) closing.abort();
    throw isGone ? new DocumentGoneError('The tab has closed.') : error;
  };
  return {
    socket,
    targetId,
    closed: closing.signal,
    send: (method, params) => abortable(socket.send(method, params, sessionId), closing.signal).catch(asGone),
    on: (method, listener) => socket.on(method, (params, from) => from === sessionId && listener(params)),
  };
}
