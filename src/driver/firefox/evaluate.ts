import { ProtocolError, type ProtocolSocket } from '../protocol-socket.js';
import { DocumentGoneError, ScriptError } from '../types.js';

interface Evaluation {
  result?: { value?: string };
  exceptionDetails?: { text: string };
}

export async function evaluateIn(
  socket: ProtocolSocket,
  context: string,
  expression: string,
): Promise<string> {
  const evaluating = socket.send<Evaluation>('script.evaluate', {
    expression,
    target: { context },
    awaitPromise: true,
  });
  const { result, exceptionDetails } = await evaluating.catch((error: unknown) => {
    const isGone =
      error instanceof ProtocolError && /destroyed|discarded|inactive|no longer|navigat/i.test(error.message);
    throw isGone ? new DocumentGoneError() : error;
  });
  if (exceptionDetails) throw new ScriptError(exceptionDetails.text);
  return result?.value ?? '';
}

export async function firstContext(socket: ProtocolSocket, params: object = {}): Promise<string> {
  const { contexts } = await socket.send<{ contexts: Array<{ context: string }> }>(
    'browsingContext.getTree',
    { maxDepth: 0, ...params },
  );
  return contexts[0]?.context ?? '';
}
