import type { BrowsingContext, Input, Network } from 'webdriver-bidi-protocol';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { NAMED_KEYS } from '../keys.js';
import { ProtocolError } from '../protocol-socket.js';
import type { BrowserOptions, CaptureRoute, InputAction, Tab } from '../types.js';
import { crashExplainer } from './crash.js';
import { evaluateIn, firstContext } from './evaluate.js';
import { signInToProxy, watchRequests } from './network.js';
import { screenshotRoute } from './screenshot.js';
import { handOverRoots } from './shadow-roots.js';
import type { BidiSocket } from './socket.js';

/** Sets a browser's tab up for recording. `fastRoute` gives a way to capture that is the browser's own, if one works. */
export async function prepareTab(
  socket: BidiSocket,
  options: BrowserOptions,
  fastRoute: () => Promise<CaptureRoute | undefined>,
  job: Job,
): Promise<Tab> {
  const context = await firstContext(socket);
  const { viewport, scale, preload, timezone } = options;
  const logRefusal = (error: unknown): undefined => void job.log(messageOf(error));
  const [requests] = await Promise.all([
    watchRequests(socket, context),
    signInToProxy(socket, options.proxy),
    socket.send('browsingContext.setViewport', { context, viewport, devicePixelRatio: scale }),
    socket.send('script.addPreloadScript', { functionDeclaration: `() => {${preload}}` }),
    // An older Firefox lacks this command, and follows TZ instead.
    timezone &&
      socket.send('emulation.setTimezoneOverride', { timezone, contexts: [context] }).catch(logRefusal),
  ]);
  const route = (await fastRoute()) ?? screenshotRoute(socket, context, options);
  const explained = crashExplainer(socket, context);

  return {
    name: route.name,
    repaints: route.repaints,
    requests,
    capture: (force) => explained(route.capture(force)),
    setCookie: ({ value, sameSite, ...rest }) =>
      socket.send('storage.setCookie', {
        cookie: {
          ...rest,
          value: { type: 'string', value },
          sameSite: (sameSite === 'None' && !rest.secure
            ? undefined
            : sameSite?.toLowerCase()) as Network.SameSite,
        },
      }),
    deleteCookie: (filter) =>
      socket.send('storage.deleteCookies', { filter, partition: { type: 'context', context } }),
    async navigate(url) {
      // A failed load is reported through the requests, with its reason.
      await socket
        .send('browsingContext.navigate', {
          context,
          url,
          wait: 'interactive' as BrowsingContext.ReadinessState,
        })
        .catch((error: unknown) => {
          if (!(error instanceof ProtocolError)) throw error;
          logRefusal(error);
        });
    },
    evaluate: (expression) => explained(evaluateIn(socket, context, expression)),
    handOverRoots: (receiver) => explained(handOverRoots(socket, context, receiver)),
    async input(actions) {
      for (const action of actions)
        await explained(socket.send('input.performActions', { context, actions: [sourceFor(action)] }));
    },
  };
}

function sourceFor(action: InputAction): Input.SourceActions {
  if ('key' in action) {
    return {
      type: 'key',
      id: 'keyboard',
      actions: [{ type: action.type, value: NAMED_KEYS.get(action.key)?.webDriver ?? action.key }],
    };
  }
  const [down, up] = [
    { type: 'pointerDown', button: 0 },
    { type: 'pointerUp', button: 0 },
  ] as const;
  const steps: Input.PointerSourceAction[] =
    action.type === 'move'
      ? [{ type: 'pointerMove', ...action.to }]
      : { down: [down], up: [up], doubleClick: [down, up, down, up] }[action.type];
  return { type: 'pointer', id: 'mouse', actions: steps };
}
