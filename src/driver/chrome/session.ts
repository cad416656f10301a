import type { ProtocolSocket } from '../protocol-socket.js';

/** The CDP session of one tab. */
export class Session {
  private constructor(
    readonly socket: ProtocolSocket,
    readonly targetId: string,
    private readonly id: string,
  ) {}

  static async attach(socket: ProtocolSocket, targetId: string): Promise<Session> {
    const { sessionId } = await socket.send<{ sessionId: string }>('Target.attachToTarget', {
      targetId,
      flatten: true,
    });
    return new Session(socket, targetId, sessionId);
  }

  send<Result = unknown>(method: string, params?: object): Promise<Result> {
    return this.socket.send<Result>(method, params, this.id);
  }

  on<Params>(method: string, listener: (params: Params) => void): void {
    this.socket.on<Params>(method, (params, sessionId) => sessionId === this.id && listener(params));
  }
}
