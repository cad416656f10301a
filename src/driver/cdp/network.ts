import type { Protocol } from 'devtools-protocol';
import { ignoreFailure } from '../protocol-socket.js';
import type { RequestWatch } from '../request-watch.js';
import type { BrowserOptions } from '../types.js';
import type { Session } from './session.js';

const HOLDING_TYPES = ['Document', 'Stylesheet', 'Image', 'Font', 'Script', 'TextTrack'];

export async function watchRequests(session: Session, watch: RequestWatch): Promise<void> {
  const loaders = new Map<string, { loaderId: string; frameId?: string }>();
  const end = (id: string, error?: string): void => {
    loaders.delete(id);
    watch.ended(id, error);
  };
  session.on('Network.requestWillBeSent', ({ requestId, loaderId, type = '', frameId, request }) => {
    // A worker's script has no loader, and its end is reported to the worker's own session.
    const holdsClock = HOLDING_TYPES.includes(type) && loaderId !== '';
    loaders.set(requestId, { loaderId, frameId });
    watch.started(requestId, {
      url: request.url,
      holdsClock,
      isNavigation: type === 'Document' && frameId === session.targetId,
    });
  });
  session.on('Network.responseReceived', ({ requestId, response }) => watch.answered(requestId, response));
  session.on('Network.loadingFinished', ({ requestId }) => end(requestId));
  session.on(
    'Network.loadingFailed',
    ({ requestId, canceled, errorText, blockedReason, corsErrorStatus }) => {
      const reason = corsErrorStatus
        ? 'blocked by CORS'
        : blockedReason
          ? `blocked by the browser (${blockedReason})`
          : errorText;
      end(requestId, canceled ? undefined : reason);
    },
  );
  // Chrome does not always report the end of a request whose document has gone.
  const dropRequestsOf = (frameId: string, keptLoader?: string): void => {
    for (const [id, owner] of loaders)
      if (owner.frameId === frameId && owner.loaderId !== keptLoader) end(id);
  };
  session.on('Page.frameNavigated', ({ frame }) => dropRequestsOf(frame.id, frame.loaderId));
  session.on('Page.frameDetached', ({ frameId }) => dropRequestsOf(frameId));
  session.closed.addEventListener('abort', () => [...loaders.keys()].forEach((id) => end(id)));
  await session.send('Network.enable', {
    maxTotalBufferSize: 0,
    maxResourceBufferSize: 0,
    maxPostDataSize: 0,
  });
}

/**
 * Answers the proxy's request for credentials, which Chrome then sends by itself. A site's request for credentials is
 * declined. A Chrome with a window would wait for a person to answer one, so there every request is looked at.
 */
export async function signInToProxy(
  session: Session,
  { proxy: { username, password }, headed }: BrowserOptions,
): Promise<void> {
  session.on('Fetch.requestPaused', ({ requestId }) =>
    ignoreFailure(session.send('Fetch.continueRequest', { requestId })),
  );
  session.on('Fetch.authRequired', ({ requestId, authChallenge }) => {
    const isProxy = authChallenge.source === 'Proxy';
    const authChallengeResponse: Protocol.Fetch.AuthChallengeResponse = isProxy
      ? { response: 'ProvideCredentials', username, password }
      : { response: 'CancelAuth' };
    ignoreFailure(session.send('Fetch.continueWithAuth', { requestId, authChallengeResponse }));
  });
  await session.send('Fetch.enable', {
    handleAuthRequests: true,
    patterns: [headed ? {} : { resourceType: 'Document' }],
  });
}
