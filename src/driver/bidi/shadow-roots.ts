import { ProtocolError } from '../protocol-socket.js';
import type { BidiSocket } from './socket.js';

/** Firefox hands over the shadow root of a `<use>`, but not the roots of form controls. */
export async function handOverRoots(socket: BidiSocket, root: string, receiver: string): Promise<void> {
  const { contexts } = await socket.send('browsingContext.getTree', { root });
  for (const { context, children } of contexts) {
    contexts.push(...(children ?? []));
    await handOverIn(socket, context, receiver).catch((error: unknown) => {
      // The document has gone meanwhile.
      if (!(error instanceof ProtocolError)) throw error;
    });
  }
}

async function handOverIn(socket: BidiSocket, context: string, receiver: string): Promise<void> {
  const call = { target: { context }, awaitPromise: false };
  const outcome = await socket.send('script.evaluate', {
    ...call,
    expression: `${receiver}?.hosts()`,
  });
  const hosts = outcome.type === 'success' && outcome.result.type === 'array' ? outcome.result.value : [];
  if (!hosts?.length) return;
  await socket.send('script.callFunction', {
    ...call,
    functionDeclaration: `(...roots) => ${receiver}.take(roots)`,
    arguments: hosts.flatMap((host) => {
      const sharedId = host.type === 'node' && host.value?.shadowRoot?.sharedId;
      return sharedId ? [{ sharedId }] : [];
    }),
  });
}
