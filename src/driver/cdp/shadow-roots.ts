import type { Protocol } from 'devtools-protocol';
import { ProtocolError } from '../protocol-socket.js';
import type { Tab } from '../types.js';
import type { Session } from './session.js';

const objectGroup = 'shadow-roots';

/** Must be called before the Runtime domain is enabled, which announces the documents. */
export function rootHandler(session: Session): Tab['handOverRoots'] {
  const contexts = new Set<number>();
  session.on(
    'Runtime.executionContextCreated',
    ({ context }) =>
      (context.auxData as { isDefault?: boolean } | undefined)?.isDefault && contexts.add(context.id),
  );
  session.on('Runtime.executionContextDestroyed', ({ executionContextId }) =>
    contexts.delete(executionContextId),
  );
  session.on('Runtime.executionContextsCleared', () => contexts.clear());

  return async (receiver) => {
    for (const context of [...contexts]) {
      await handOverIn(session, context, receiver).catch((error: unknown) => {
        // The document has gone meanwhile.
        if (!(error instanceof ProtocolError)) throw error;
      });
    }
    await session.send('Runtime.releaseObjectGroup', { objectGroup });
  };
}

async function handOverIn(session: Session, contextId: number, receiver: string): Promise<void> {
  const evaluate = async (expression: string): Promise<Protocol.Runtime.RemoteObject> =>
    (await session.send('Runtime.evaluate', { expression, contextId, objectGroup })).result;
  const rootOf = async (index: number): Promise<Protocol.Runtime.CallArgument[]> => {
    const { objectId } = await evaluate(`${receiver}.hosts()[${index}]`);
    const { node } = await session.send('DOM.describeNode', { objectId });
    const backendNodeId = node.shadowRoots?.[0]?.backendNodeId;
    if (backendNodeId === undefined) return [];
    const { object } = await session.send('DOM.resolveNode', {
      backendNodeId,
      executionContextId: contextId,
      objectGroup,
    });
    return [{ objectId: object.objectId }];
  };
  const length = Number((await evaluate(`${receiver}?.hosts().length`)).value ?? 0);
  if (length === 0) return;
  const roots = await Promise.all(Array.from({ length }, (_, index) => rootOf(index)));
  await session.send('Runtime.callFunctionOn', {
    functionDeclaration: `(...roots) => ${receiver}.take(roots)`,
    executionContextId: contextId,
    arguments: roots.flat(),
  });
}
