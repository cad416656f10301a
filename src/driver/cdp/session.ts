import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';
import type { ProtocolSocket } from '../protocol-socket.js';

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
}

export async function attach(socket: CdpSocket, targetId: string): Promise<Session> {
  const { sessionId } = await socket.send('Target.attachToTarget', { targetId, flatten: true });
  return {
    socket,
    targetId,
    send: (method, params) => socket.send(method, params, sessionId),
    on: (method, listener) => socket.on(method, (params, from) => from === sessionId && listener(params)),
  };
}
