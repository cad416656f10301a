import type { Clock } from '../clock/clock.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';
import type { MockConfig, WorkerConfig } from '../protocol.js';
import { mixSeed } from '../environment/random.js';
import { endpointOf } from '../network/urls.js';
import type { Blobs } from './blobs.js';
import { Follower, linkListener } from './link.js';

export const WORKER_ID = 'worker';

// The native method, saved before the mocks patch it to count as the page's activity.
const postMessage = globalNamed('Worker.prototype')?.postMessage;
const JAVASCRIPT = { type: 'text/javascript' };

/** Starts each dedicated worker with the mocks ahead of its script. `mocks` is their source, as a function. */
export function leadWorkers(clock: Clock, config: MockConfig, blobs: Blobs, mocks: string): void {
  if (!postMessage) return;
  const followers = new WeakMap<Worker, Follower>();
  let count = 0;
  // A service worker reports deferred loads only to documents, so they are passed on to workers.
  clock.loads.onDeferred((url, isDeferred) => {
    for (const follower of clock.followers)
      if (follower instanceof Follower && follower.id === WORKER_ID)
        follower.send({ pagereel: { kind: 'deferred', id: WORKER_ID, url, isDeferred } });
  });

  patchConstructor<Worker>('Worker', (construct, script: unknown, options?: WorkerOptions) => {
    const url = URL.parse(String(script), self.document?.baseURI ?? location.href);
    if (!url) return construct(script, options);
    const name = `The worker ${/^https?:/.test(url.href) ? endpointOf(url.href) : `from a ${url.protocol} URL`}`;
    const inner: WorkerConfig = {
      ...config,
      // A worker's settings travel in its URL.
      redact: undefined,
      styles: [],
      startedAt: clock.pageTime,
      seed: mixSeed(config.seed, 1000 + count++),
      url: url.href,
      isModule: options?.type === 'module',
      isIsolated: crossOriginIsolated,
    };
    let worker: Worker;
    try {
      worker = construct(starterUrl(inner, blobs, mocks), options);
    } catch {
      // Trusted Types refuse any URL but the page's own. Any other error is thrown again here, and reaches the page.
      worker = construct(script, options);
      clock.warn('real-time-worker', `${name} cannot be given the mock clock, so it runs in real time.`);
      return worker;
    }

    const follower = new Follower(
      clock,
      WORKER_ID,
      { name, code: 'real-time-worker' },
      (message) => postMessage.call(worker, message),
      clock.pageTime,
    );
    let hasStarted = false;
    const onMessage = linkListener(clock, (message) => ((hasStarted = true), follower.receive(message)));
    worker.addEventListener('message', onMessage);
    worker.addEventListener('error', () => hasStarted || follower.disconnect());
    followers.set(worker, follower);
    return worker;
  });

  patchMethod(Worker.prototype, 'terminate', (worker, original) => {
    followers.get(worker)?.disconnect();
    original();
  });
}

function starterUrl(config: WorkerConfig, blobs: Blobs, mocks: string): string {
  const { url, isModule, routes } = config;
  if (/^https?:/.test(url)) {
    // Keep the path, so that relative URLs in the worker resolve as before. The proxy recognises the query.
    const starter = new URL(url);
    starter.search = new URLSearchParams({ [routes]: JSON.stringify(config) }).toString();
    return starter.href;
  }
  const start = `(${mocks})(${JSON.stringify(config)});\n`;
  const blob = url.startsWith('blob:') ? blobs.contentOf(url) : undefined;
  const urlOf = (...parts: BlobPart[]): string => URL.createObjectURL(new Blob(parts, JAVASCRIPT));
  // Concatenate rather than import, because a policy may allow a blob as a worker but not as a script.
  if (blob && !isModule) return urlOf(start, blob);
  const urlOfText = url.startsWith('data:')
    ? (text: string) => `data:text/javascript,${encodeURIComponent(text)}`
    : urlOf;
  const own = JSON.stringify(blob ? urlOf(blob) : url);
  return urlOfText(
    isModule
      ? `import ${JSON.stringify(urlOfText(start))}; import ${own};`
      : `${start}importScripts(${own});`,
  );
}
