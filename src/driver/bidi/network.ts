import type { Network } from 'webdriver-bidi-protocol';
import { ignoreFailure } from '../protocol-socket.js';
import { RequestWatch } from '../request-watch.js';
import type { BrowserOptions } from '../types.js';
import type { BidiSocket } from './socket.js';

/** Firefox reports no end for what an `<object>` or `<embed>` loads; the page waits for those itself. */
const HOLDING_DESTINATIONS = /^(document|i?frame|style|image|font|script|json|track)$/;
/** The page or the browser cancelled the request, which is not a failure. */
const CANCELLED =
  /NS_BINDING_(ABORTED|CANCELLED|REDIRECTED|RETARGETED)|NS_ERROR_(ABORT|PARSED_DATA_CACHED)|NS_IMAGELIB/;

export function watchRequests(socket: BidiSocket): RequestWatch {
  const watch = new RequestWatch();
  socket.on('network.beforeRequestSent', ({ request }) => {
    const holdsClock = HOLDING_DESTINATIONS.test(request.destination ?? '');
    watch.started(request.request, {
      url: request.url,
      holdsClock,
      isNavigation: request.destination === 'document',
    });
  });
  socket.on('network.responseCompleted', ({ request, response }) => {
    watch.answered(request.request, response);
    watch.ended(request.request);
  });
  socket.on('network.fetchError', ({ request, errorText }) => {
    watch.ended(request.request, CANCELLED.test(errorText) ? undefined : errorText);
  });
  return watch;
}

/** Answers the proxy's request for credentials, which Firefox then sends by itself. A site's request for credentials is declined. */
export function signInToProxy(socket: BidiSocket, { username, password }: BrowserOptions['proxy']): void {
  socket.on('network.authRequired', ({ request, response, isBlocked }) => {
    const credentials = { type: 'password', username, password } as const;
    const answer: Network.ContinueWithAuthCredentials | Network.ContinueWithAuthNoCredentials =
      response.status === 407 ? { action: 'provideCredentials', credentials } : { action: 'cancel' };
    if (isBlocked)
      ignoreFailure(socket.send('network.continueWithAuth', { request: request.request, ...answer }));
  });
}
