import { once } from 'node:events';
import type { Job } from '../../system/job.js';
import { ignoreFailure, ProtocolError } from '../protocol-socket.js';
import {
  BrowserLostError,
  DocumentGoneError,
  ScriptError,
  type BrowserOptions,
  type CaptureRoute,
  type Tab,
} from '../types.js';
import { ChromeInput } from './input.js';
import { signInToProxy, watchRequests } from './network.js';
import type { Session } from './session.js';
import { rootHandler } from './shadow-roots.js';

/** A full Chrome draws no page if its toolbars fill the whole window. */
const LEAST_WINDOW_HEIGHT = 300;

export interface ChromeRoute extends CaptureRoute {
  /** Throws if this Chrome cannot capture by the route. */
  check?(): Promise<unknown>;
  /** Keeps frames coming while `work` is pending, on a route where they do not come by themselves. */
  whileDrawing?<T>(work: Promise<T>, atOnce?: boolean): Promise<T>;
  /** Wraps an expression, keeping its result, so that the route learns of the frames that it causes. */
  wrap?(expression: string): string;
  /** Lets the route learn of the frames that the next input causes. */
  beforeInput?(): Promise<unknown>;
}

/** Sets a tab up for recording. */
export async function prepareTab(
  session: Session,
  route: ChromeRoute,
  options: BrowserOptions,
  { requests, opened }: Pick<Tab, 'requests' | 'opened'>,
  job: Job,
): Promise<Tab> {
  const drawing = <T>(work: Promise<T>, atOnce?: boolean): Promise<T> =>
    route.whileDrawing?.(work, atOnce) ?? work;
  session.on('Inspector.targetCrashed', () =>
    job.fail(new BrowserLostError("The page's tab crashed in Chrome. It may have run out of memory.")),
  );
  session.on('Page.javascriptDialogOpening', () =>
    ignoreFailure(session.send('Page.handleJavaScriptDialog', { accept: true })),
  );
  const handOverRoots = rootHandler(session);
  // The window comes first, because moving it would undo the viewport's size.
  if (!options.headed)
    await drawing(placeWindow(session, options, route.whileDrawing ? 0 : LEAST_WINDOW_HEIGHT));
  await drawing(
    Promise.all([
      watchRequests(session, requests),
      signInToProxy(session, options),
      ...emulate(session, options),
      // A tab that a page has opened is paused until this command.
      session.send('Runtime.runIfWaitingForDebugger'),
    ]),
  );
  const input = new ChromeInput(session);
  let [documents, lastPictured] = [1, 0];
  session.on('Page.frameNavigated', ({ frame }) => frame.parentId ?? documents++);
  const capture: Tab['capture'] = async (force) => {
    const current = documents;
    const image = await route.capture(force);
    lastPictured = current;
    return image;
  };

  return {
    name: route.name,
    requests,
    opened,
    get isClosed() {
      return session.closed.aborted;
    },
    activate: async () => void (await drawing(session.send('Page.bringToFront'))),
    async close() {
      await session.socket.send('Target.closeTarget', { targetId: session.targetId });
      if (!session.closed.aborted) await once(session.closed, 'abort');
    },
    handOverRoots,
    capture,
    async setCookie({ partition, ...cookie }) {
      const { success } = await session.send('Network.setCookie', { ...cookie, partitionKey: partition });
      if (!success) throw new Error('Chrome has refused the cookie');
    },
    deleteCookie: (cookie) => session.send('Network.deleteCookies', cookie),
    async navigate(url) {
      await drawing(session.send('Page.navigate', { url }));
    },
    async evaluate(expression, onlyLooks) {
      const evaluating = session.send('Runtime.evaluate', {
        expression: route.wrap && !onlyLooks ? route.wrap(expression) : expression,
        awaitPromise: true,
        returnByValue: true,
      });
      const { result, exceptionDetails: thrown } = await drawing(evaluating).catch((error: unknown) => {
        const isGone = error instanceof ProtocolError && /context|navigated|collected/i.test(error.message);
        throw isGone ? new DocumentGoneError() : error;
      });
      if (thrown) throw new ScriptError(thrown.exception?.description ?? thrown.text);
      return (result.value as string | undefined) ?? '';
    },
    async input(actions) {
      // Chrome drops input without an error until a new document's first frame is finished, which a picture waits for.
      if (lastPictured !== documents) await capture(true);
      await route.beforeInput?.();
      for (const action of actions) {
        for (const command of input.commandsFor(action))
          await drawing(session.send(command[0], command[1]), true);
      }
    },
  };
}

/** Moves the window away from the screen's top left corner, where the headless shell's mouse would hover over the page. */
async function placeWindow(
  { socket, targetId }: Session,
  { viewport }: BrowserOptions,
  leastHeight: number,
): Promise<void> {
  const { windowId } = await socket.send('Browser.getWindowForTarget', { targetId });
  await socket.send('Browser.setWindowBounds', {
    windowId,
    bounds: { left: 8, top: 8, width: viewport.width, height: Math.max(viewport.height, leastHeight) },
  });
}

function emulate(
  session: Session,
  { viewport, scale, background, colorScheme, timezone, preload, visitor }: BrowserOptions,
): Array<Promise<unknown>> {
  const color = background && {
    r: background.red,
    g: background.green,
    b: background.blue,
    a: background.alpha,
  };
  const features = [
    { name: 'prefers-color-scheme', value: colorScheme },
    { name: 'prefers-reduced-motion', value: visitor.reducedMotion ? 'reduce' : 'no-preference' },
  ];
  const screen = { screenWidth: viewport.width, screenHeight: viewport.height };
  return [
    session.send('Page.enable'),
    session.send('Runtime.enable'),
    session.send('Input.setInterceptDrags', { enabled: true }),
    session.send('Page.addScriptToEvaluateOnNewDocument', { source: preload }),
    session.send('Emulation.setDeviceMetricsOverride', {
      ...viewport,
      ...screen,
      deviceScaleFactor: scale,
      mobile: visitor.isPhone ?? false,
    }),
    session.send('Emulation.setEmulatedMedia', { features }),
    session.send('Emulation.setFocusEmulationEnabled', { enabled: true }),
    ...(visitor.touch
      ? [session.send('Emulation.setTouchEmulationEnabled', { enabled: true, maxTouchPoints: 5 })]
      : []),
    ...(color ? [session.send('Emulation.setDefaultBackgroundColorOverride', { color })] : []),
    ...(timezone ? [session.send('Emulation.setTimezoneOverride', { timezoneId: timezone })] : []),
  ];
}
