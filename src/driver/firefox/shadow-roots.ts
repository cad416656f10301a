import { ProtocolError, type ProtocolSocket } from '../protocol-socket.js';

interface Frame {
  context: string;
  children: Frame[];
}

interface Hosts {
  result?: { value?: Array<{ value?: { shadowRoot?: { sharedId: string } | null } }> };
}

/** Firefox gives the root of a `<use>`, but not those of its form controls. */
export async function handOverRoots(socket: ProtocolSocket, root: string, receiver: string): Promise<void> {
  const { contexts } = await socket.send<{ contexts: Frame[] }>('browsingContext.getTree', { root });
  for (const { context, children } of contexts) {
    contexts.push(...children);
    await handOverIn(socket, context, receiver).catch((error: unknown) => {
      // The document has gone meanwhile.
      if (!(error instanceof ProtocolError)) throw error;
    });
  }
}

async function handOverIn(socket: ProtocolSocket, context: string, receiver: string): Promise<void> {
  const call = { target: { context }, awaitPromise: false };
  const { result } = await socket.send<Hosts>('script.evaluate', {
    ...call,
    expression: `${receiver}?.hosts()`,
  });
  if (!result?.value?.length) return;
  await socket.send('script.callFunction', {
    ...call,
    functionDeclaration: `(...roots) => ${receiver}.take(roots)`,
    arguments: result.value.flatMap(({ value }) =>
      value?.shadowRoot ? [{ sharedId: value.shadowRoot.sharedId }] : [],
    ),
  });
}
