import { ProtocolError } from '../protocol-socket.js';
import { DocumentGoneError, ScriptError } from '../types.js';
import type { BidiSocket } from './socket.js';

export async function evaluateIn(socket: BidiSocket, context: string, expression: string): Promise<string> {
  const evaluating = socket.send('script.evaluate', {
    expression,
    target: { context },
    awaitPromise: true,
  });
  const outcome = await evaluating.catch((error: unknown) => {
    const isGone =
      error instanceof ProtocolError && /destroyed|discarded|inactive|no longer|navigat/i.test(error.message);
    throw isGone ? new DocumentGoneError() : error;
  });
  if (outcome.type === 'exception') throw new ScriptError(outcome.exceptionDetails.text);
  return outcome.result.type === 'string' ? outcome.result.value : '';
}

export async function firstContext(socket: BidiSocket, params: object = {}): Promise<string> {
  const { contexts } = await socket.send('browsingContext.getTree', { maxDepth: 0, ...params });
  return contexts[0]?.context ?? '';
}
