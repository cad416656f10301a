import { ProtocolError } from '../protocol-socket.js';
import { BrowserLostError } from '../types.js';
import type { BidiSocket } from './socket.js';

/** Firefox sends no event when a tab crashes: commands just fail, each with another message. This gives them one error. */
export function crashExplainer(socket: BidiSocket, context: string): <T>(work: Promise<T>) => Promise<T> {
  const isMissing = (error: unknown): boolean =>
    error instanceof ProtocolError && error.message.includes('no such frame');
  const hasGone = (): Promise<boolean> =>
    socket.send('browsingContext.getTree', { root: context, maxDepth: 0 }).then(() => false, isMissing);
  return (work) =>
    work.catch(async (cause: unknown) => {
      if (!isMissing(cause) && !(await hasGone())) throw cause;
      throw new BrowserLostError(
        "The page's tab crashed in Firefox, or closed itself. It may have run out of memory.",
        { cause },
      );
    });
}
