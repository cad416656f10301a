import type { Clock } from '../clock/clock.js';
import { patchConstructor, patchMethod } from '../patch.js';
import { nextEvent } from '../events.js';
import { endpointOf } from './urls.js';

/** A server's first message usually comes within this time after the connection opens. */
const GREETING_MS = 100;
/** The paths and protocols by which development servers notify a page of saved files. */
const HOT_RELOAD =
  /\/_next\/(webpack-)?hmr|\/__webpack_hmr|\/sockjs-node|\/ng-cli-ws|\/livereload|\/browser-sync\/| vite-hmr$/;
const SAVED_FILE = /"(type|action|command)":\s*"(update|full-reload|reload|reloadPage)"/;

/** A WebSocket or an `EventSource` opens in no page time. Its later messages come in real time, which is warned of. */
export function mockSockets(clock: Clock): void {
  const stalled = new Set<string>();
  const isClosedByPage = new WeakSet<object>();
  patchMethod(WebSocket.prototype, 'close', (socket, original, ...args) => {
    original(...args);
    if (socket.readyState !== socket.CLOSING || isClosedByPage.has(socket)) return;
    isClosedByPage.add(socket);
    clock.hold(nextEvent(socket, ['close']), { warnsOnlyIfLate: true });
  });
  for (const name of ['WebSocket', 'EventSource']) {
    patchConstructor<WebSocket | EventSource>(name, (construct, ...args: unknown[]) => {
      const source = construct(...args);
      const [endpoint, madeAt] = [endpointOf(source.url), clock.now];
      const warning = `The ${name} ${endpoint} sends messages in real time, not with the page's clock.`;
      const warnIfLate = (): unknown => clock.now > madeAt && clock.warn('real-time-socket', warning);
      const answered = nextEvent(source, ['open', 'error', 'close']).then(async () => {
        stalled.delete(endpoint);
        if (source.readyState === source.OPEN) await clock.limits.pause(GREETING_MS);
      });
      if (!stalled.has(endpoint))
        clock.holdUnlessEndless(answered, { code: 'real-time-socket', warning, warnsOnlyIfLate: true });
      // The endpoint counts as stalled until it responds, so that a server that hangs is waited for only once.
      stalled.add(endpoint);

      const isHotReload = (): boolean =>
        HOT_RELOAD.test(`${endpoint} ${'protocol' in source ? source.protocol : ''}`);
      source.addEventListener('message', (event) => {
        const { data } = event as MessageEvent<unknown>;
        const matters = !isHotReload() || (typeof data === 'string' && SAVED_FILE.test(data));
        if (matters) warnIfLate();
      });
      source.addEventListener('open', () =>
        source.addEventListener('close', () => !isClosedByPage.has(source) && !isHotReload() && warnIfLate()),
      );
      if (source instanceof EventSource) warnOfNamedEvents(source, warnIfLate);
      return source;
    });
  }
}

/** Server-sent events with a custom name do not reach "message" listeners. */
function warnOfNamedEvents(source: EventSource, warn: () => void): void {
  const { addEventListener } = EventTarget.prototype;
  Object.defineProperty(source, 'addEventListener', {
    configurable: true,
    writable: true,
    value(...args: Parameters<EventTarget['addEventListener']>): void {
      if (!/^(message|open|error)$/.test(args[0])) addEventListener.call(source, args[0], warn);
      addEventListener.apply(source, args);
    },
  });
}
