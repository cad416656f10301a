import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realFetch } from '../host.js';
import { installedIn } from '../install/installed.js';
import { globalNamed, nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import { absolute, endpointOf } from '../network/urls.js';
import { Follower, linkListener, startupKeyOf } from './link.js';

// The native methods, saved before the mocks patch them.
const postMessage = globalNamed('ServiceWorker.prototype')?.postMessage;
const getRegistration = globalNamed<ServiceWorkerContainer>(
  'ServiceWorkerContainer.prototype',
)?.getRegistration;

/** Leads the service workers that this document registers, posts to or is controlled by. The proxy injects their mocks. */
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

  /** Holds the clock while a worker installs and activates, except while it waits for an older worker to stop. */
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
    // Skip a worker that the parent already leads, since each leader costs one round trip per phase.
    if (around?.controller?.scriptURL !== container.controller?.scriptURL) lead(container.controller);
  };
  container.addEventListener('controllerchange', leadController);
  leadController();

  const { prototype } = ServiceWorkerContainer;
  patchMethod(prototype, 'register', (_container, original, script, options) => {
    const url = absolute(String(script));
    // Tell the proxy that the script is a module, which the request for it does not show.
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

/** For the preview: a service worker would stay in the user's browser, and would intercept the scrubber's requests. */
export function disableServiceWorkers(clock: Clock): void {
  patchMethod(globalNamed('ServiceWorkerContainer.prototype'), 'register', () => {
    clock.warn('not-in-preview', 'The preview runs no service worker, although a recording does.');
    return new Promise(() => {});
  });
}

/** An insecure page has no `navigator.serviceWorker`, and reading it in a sandboxed page throws. */
function containerHere(frame: Window = window): ServiceWorkerContainer | undefined {
  try {
    return frame.navigator.serviceWorker;
  } catch {
    return undefined;
  }
}
