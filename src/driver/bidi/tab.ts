import type { BrowsingContext, Network } from 'webdriver-bidi-protocol';
import type { Size } from '../../system/boxes.js';
import { messageOf } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { sourceFor } from '../actions.js';
import { ProtocolError } from '../protocol-socket.js';
import {
  BrowserLostError,
  DocumentGoneError,
  type BrowserOptions,
  type CaptureRoute,
  type Tab,
} from '../types.js';
import { crashExplainer } from './crash.js';
import { evaluateIn } from './evaluate.js';
import { signInToProxy, watchRequests } from './network.js';
import { screenshotRoute } from './screenshot.js';
import { handOverRoots } from './shadow-roots.js';
import type { BidiSocket } from './socket.js';
import { abortable } from '../../system/waiting.js';

/** A capture route outside the BiDi standard. `followFront` moves it to the tab that is in front. */
export interface FastRoute extends CaptureRoute {
  followFront(): Promise<unknown>;
}

/** BiDi calls a tab a context, and the owner of its cookies and storage a user context. */
export interface TabAddress {
  context: string;
  userContext: string;
}

/** Asks, once for a browser, for the events that its tabs listen to. */
export function subscribe(socket: BidiSocket): Promise<unknown> {
  return Promise.all([
    socket.send('session.subscribe', {
      events: [
        'browsingContext.contextCreated',
        'browsingContext.contextDestroyed',
        'network.beforeRequestSent',
        'network.responseCompleted',
        'network.fetchError',
        'network.authRequired',
      ],
    }),
    socket.send('network.addIntercept', { phases: ['authRequired'] }),
  ]);
}

/** Sets up the tab `first`, and from then on each tab that a page opens. */
export async function prepareTab(
  socket: BidiSocket,
  { context: first, userContext }: TabAddress,
  options: BrowserOptions & { screen: Size | undefined },
  findFastRoute: () => Promise<FastRoute | undefined>,
  job: Job,
): Promise<Tab> {
  const { viewport, screen, scale, timezone } = options;
  const logRefusal = (error: unknown): undefined => void job.log(messageOf(error));
  const emulate = (context: string): Promise<unknown> =>
    Promise.all([
      socket.send('browsingContext.setViewport', { context, viewport, devicePixelRatio: scale }),
      screen &&
        socket
          .send('emulation.setScreenSettingsOverride', { screenArea: screen, contexts: [context] })
          .catch(logRefusal),
      // An older Firefox lacks this command, and follows TZ instead.
      timezone &&
        socket.send('emulation.setTimezoneOverride', { timezone, contexts: [context] }).catch(logRefusal),
    ]);
  const requests = watchRequests(socket);
  signInToProxy(socket, options.proxy);
  await emulate(first);
  const fastRoute = await findFastRoute();
  const opened: Tab['opened'] = [];
  const tabFor = (context: string): Tab =>
    tabOf(
      socket,
      { context, userContext },
      context === first,
      fastRoute ?? screenshotRoute(socket, context, options),
      { requests, opened },
      logRefusal,
    );
  socket.on('browsingContext.contextCreated', ({ context, parent }) => {
    if (parent || context === first) return;
    const tab = tabFor(context);
    opened.push(emulate(context).then(() => tab, logRefusal));
  });
  return tabFor(first);
}

function tabOf(
  socket: BidiSocket,
  { context, userContext }: TabAddress,
  isFirst: boolean,
  route: CaptureRoute | FastRoute,
  shared: Pick<Tab, 'requests' | 'opened'>,
  logRefusal: (error: unknown) => void,
): Tab {
  const closing = new AbortController();
  socket.on(
    'browsingContext.contextDestroyed',
    (gone) => gone.context === context && !isFirst && closing.abort(),
  );
  const explainCrash = crashExplainer(socket, context);
  const explained = <T>(work: Promise<T>): Promise<T> =>
    abortable(explainCrash(work), closing.signal).catch((error: unknown) => {
      if (!isFirst && error instanceof BrowserLostError) closing.abort();
      throw closing.signal.aborted ? new DocumentGoneError('The tab has closed.') : error;
    });

  return {
    ...shared,
    name: route.name,
    repaints: route.repaints,
    get isClosed() {
      return closing.signal.aborted;
    },
    async activate() {
      await explained(socket.send('browsingContext.activate', { context }));
      if ('followFront' in route) await route.followFront();
    },
    async close() {
      await socket.send('browsingContext.close', { context }).catch(logRefusal);
      closing.abort();
    },
    capture: (force) => explained(route.capture(force)),
    setCookie: ({ value, sameSite, partition, ...rest }) =>
      socket.send('storage.setCookie', {
        cookie: {
          ...rest,
          value: { type: 'string', value },
          sameSite: sameSite?.toLowerCase() as Network.SameSite,
        },
        partition: { type: 'storageKey', userContext, sourceOrigin: partition?.topLevelSite },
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
