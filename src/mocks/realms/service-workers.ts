import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realFetch } from '../host.js';
import { installedIn } from '../install/installed.js';
import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import { absolute, endpointOf } from '../network/requests.js';
import { Follower, linkListener, startupKeyOf } from './link.js';

// Saved before they are patched to count as the page's activity.
const postMessage = globalNamed('ServiceWorker.prototype')?.postMessage;
const getRegistration = globalNamed<ServiceWorkerContainer>(
  'ServiceWorkerContainer.prototype',
)?.getRegistration;

/** Leads the service workers that this document registers, writes to or is controlled by. The proxy gives them the mocks. */
export function leadServiceWorkers(clock: Clock, routes: string): void {
  const container = containerHere();
  if (!container || !postMessage) return;
  const followers = new Map<ServiceWorker, Follower>();
  const nameOf = (url: string): string => `The service worker ${endpointOf(url)}`;

  const lead = (worker: ServiceWorker | null): void => {
    if (!worker || followers.has(worker) || worker.state === 'redundant') return;
    const send = (message: unknown): unknown => postMessage.call(worker, message);
    const follower = new Follower(
      clock,
      `service worker ${followers.size}`,
      { name: nameOf(worker.scriptURL), code: 'real-time-worker' },
      send,
    );
    followers.set(worker, follower);
    worker.addEventListener('statechange', () => worker.state === 'redundant' && follower.disconnect());
  };

  /** Installing and activating take no page time. The hold ends while it waits for an older worker. */
  const holdForStart = (worker: ServiceWorker, registration: ServiceWorkerRegistration): void => {
    let endHold: (() => void) | undefined;
    const check = (): void => {
      const isWaiting = worker.state === 'installed' && registration.active !== null;
      if (isWaiting || worker.state === 'activated' || worker.state === 'redundant') {
        endHold?.();
        endHold = undefined;
      } else if (!endHold) {
        const ended = new Promise<void>((resolve) => (endHold = resolve));
        const limit = clock.limits.forLoad(tooSlow(nameOf(worker.scriptURL)));
        clock.loads.add({ url: startupKeyOf(worker.scriptURL), ended, limit });
      }
    };
    worker.addEventListener('statechange', check);
    check();
  };

  const known = new WeakSet<object>();
  const follow = (registration: ServiceWorkerRegistration): ServiceWorkerRegistration => {
    if (!known.has(registration)) registration.addEventListener('updatefound', () => follow(registration));
    known.add(registration);
    for (const worker of [registration.installing, registration.waiting, registration.active]) {
      if (!worker || known.has(worker)) continue;
      known.add(worker);
      lead(worker);
      holdForStart(worker, registration);
    }
    return registration;
  };

  container.addEventListener(
    'message',
    linkListener(clock, (message) => {
      if (message.kind === 'deferred') clock.loads.setDeferred(message.url, message.isDeferred);
      else for (const follower of followers.values()) follower.receive(message);
    }),
  );
  const around = window !== parent && installedIn(parent) ? containerHere(parent) : undefined;
  const leadController = (): void => {
    // Each leader costs a round trip a phase, and one is enough.
    if (around?.controller?.scriptURL !== container.controller?.scriptURL) lead(container.controller);
  };
  container.addEventListener('controllerchange', leadController);
  leadController();

  const { prototype } = ServiceWorkerContainer;
  patchMethod(prototype, 'register', (_container, original, script, options) => {
    const url = absolute(String(script));
    // The request for the script does not say what kind it is.
    const told =
      options?.type === 'module' &&
      realFetch(`${routes}service-worker/module`, { method: 'POST', body: url });
    const registered = (told ? told.then(() => original(script, options)) : original(script, options)).then(
      follow,
    );
    clock.hold(registered, clock.limits.forLoad(tooSlow(nameOf(url))));
    return registered.then((registration) => registration);
  });
  const ready = nativeAccessor(prototype, 'ready');
  patchAccessor(prototype, 'ready', {
    get(owner) {
      const promise = ready.get(owner);
      clock.hold(getRegistration!.call(owner).then((found) => (found?.active ? promise : undefined)));
      return promise;
    },
  });
  patchMethod(ServiceWorker.prototype, 'postMessage', (worker, original, ...args) => {
    lead(worker);
    original(...args);
  });
}

/** In the user's own browser, one would outlive the preview and answer for its scrubber. */
export function disableServiceWorkers(clock: Clock): void {
  patchMethod(globalNamed('ServiceWorkerContainer.prototype'), 'register', () => {
    clock.warn('not-in-preview', 'The preview runs no service worker, although a recording does.');
    return new Promise(() => {});
  });
}

/** An insecure page has none, and a sandboxed one throws. */
function containerHere(frame: Window = window): ServiceWorkerContainer | undefined {
  try {
    return frame.navigator.serviceWorker;
  } catch {
    return undefined;
  }
}
