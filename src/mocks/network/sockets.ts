import type { Clock } from '../clock/clock.js';
import { nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { nextEvent } from '../events.js';
import type { Pieces } from './pieces.js';
import { endpointOf } from './urls.js';

const { addEventListener, dispatchEvent } = EventTarget.prototype;

interface State {
  isClosedByPage: boolean;
  /** The page has not been told of its end, although the browser may already know of it. */
  seemsOpen: boolean;
  /** For each message that the proxy has not confirmed, the function that ends the wait. */
  unconfirmed: Array<() => void>;
}

/**
 * A WebSocket opens in no page time, and gets each message at its page time. `mark` in its URL tells the proxy so, and
 * starts the proxy's own messages: first the socket's id, and then a receipt for each message of the page.
 */
export function mockSockets(clock: Clock, pieces: Pieces, mark: string): void {
  const stalled = new Set<string>();
  const states = new WeakMap<WebSocket, State>();
  const nativeUrl = nativeAccessor(WebSocket.prototype, 'url');
  const nativeState = nativeAccessor(WebSocket.prototype, 'readyState');

  /** Keeps the browser's events until they are due. Resolves when the proxy has given the socket its id. */
  const pace = (socket: WebSocket, state: State): Promise<void> => {
    const kept: Event[] = [];
    let [hasId, onId, onKept] = [false, (): void => {}, (): void => {}];
    const deliver = async (bytes: number | undefined): Promise<void> => {
      while (!state.isClosedByPage) {
        const event = kept.shift();
        if (!event) {
          await new Promise<void>((resolve) => (onKept = resolve));
          continue;
        }
        if (event.type !== 'message') state.seemsOpen = false;
        dispatchEvent.call(socket, event);
        if (bytes !== undefined || event.type === 'close') return;
      }
    };
    const keep = (event: Event): void => {
      if (!event.isTrusted) return;
      const { data } = event as MessageEvent<unknown>;
      if (event.type === 'close') for (const confirm of state.unconfirmed.splice(0)) confirm();
      if (typeof data === 'string' && data.startsWith(mark)) {
        event.stopImmediatePropagation();
        if (hasId) return state.unconfirmed.shift()?.();
        hasId = true;
        state.seemsOpen = !state.isClosedByPage;
        pieces.receive(Number(data.slice(mark.length)), deliver);
        return onId();
      }
      if (hasId && !state.isClosedByPage) {
        event.stopImmediatePropagation();
        kept.push(new (event.constructor as typeof Event)(event.type, event));
      }
      onKept();
    };
    for (const type of ['message', 'error', 'close']) addEventListener.call(socket, type, keep, true);
    return new Promise((resolve) => (onId = resolve));
  };

  patchConstructor<WebSocket>('WebSocket', (construct, ...args: unknown[]) => {
    const [given, ...rest] = args;
    const href = URL.parse(String(given), self.document?.baseURI ?? location.href)?.href;
    // The browser throws its own error for these.
    if (args.length === 0 || !href || href.includes('#')) return construct(...args);
    const socket = construct(`${href}${href.includes('?') ? '&' : '?'}${mark}`, ...rest);
    const state: State = { isClosedByPage: false, seemsOpen: false, unconfirmed: [] };
    states.set(socket, state);
    const endpoint = endpointOf(href);
    const answered = Promise.race([pace(socket, state), nextEvent(socket, ['error', 'close'])]);
    void answered.then(() => stalled.delete(endpoint));
    const warning = `The WebSocket ${endpoint} took so long to open that the page's clock went on without it.`;
    if (!stalled.has(endpoint))
      clock.holdUnlessEndless(answered, { code: 'real-time-socket', warning, warnsOnlyIfLate: true });
    // The endpoint counts as stalled until it responds, so that a server that hangs is waited for only once.
    stalled.add(endpoint);
    return socket;
  });
  patchAccessor(WebSocket.prototype, 'url', {
    get: (socket) => nativeUrl.get(socket).slice(0, states.has(socket) ? -mark.length - 1 : undefined),
  });
  patchAccessor(WebSocket.prototype, 'readyState', {
    get: (socket) => (states.get(socket)?.seemsOpen ? WebSocket.OPEN : nativeState.get(socket)),
  });
  patchMethod(WebSocket.prototype, 'send', (socket, original, ...args) => {
    original(...args);
    const state = states.get(socket);
    // The proxy notes a message's page time when it gets it, so time must not move before.
    if (state && nativeState.get(socket) === socket.OPEN)
      clock.hold(new Promise<void>((resolve) => state.unconfirmed.push(resolve)));
  });
  patchMethod(WebSocket.prototype, 'close', (socket, original, ...args) => {
    const wasOpen = nativeState.get(socket) <= socket.OPEN;
    original(...args);
    const state = states.get(socket);
    if (state) state.seemsOpen = false;
    if (!state || !wasOpen || nativeState.get(socket) !== socket.CLOSING) return;
    state.isClosedByPage = true;
    clock.hold(nextEvent(socket, ['close']), { warnsOnlyIfLate: true });
  });
}
