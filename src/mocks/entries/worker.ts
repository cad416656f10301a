import { Clock } from '../clock/clock.js';
import { host } from '../host.js';
import { reportPageErrors } from '../warnings/page-errors.js';
import { globalNamed, patchAccessor, patchMethod } from '../patch.js';
import type { WorkerConfig } from '../protocol.js';
import { Blobs } from '../realms/blobs.js';
import { linkListener, performAndReply, type Send } from '../realms/link.js';
import { leadWorkers, WORKER_ID } from '../realms/workers.js';
import { mockReportedLoads } from '../network/reported-loads.js';
import { mockCommonSources } from '../install/common.js';

// The build wraps this bundle in a function of this name, with this parameter.
declare const pagereelWorker: () => void;
declare const pagereelConfig: WorkerConfig;

const send: Send = self.postMessage.bind(self);
const clock = new Clock(host, pagereelConfig);

mockCommonSources(clock, pagereelConfig);
mockReportedLoads(clock, URL.parse(pagereelConfig.routes, self.origin)?.href ?? pagereelConfig.routes);
leadWorkers(clock, pagereelConfig, new Blobs(clock), pagereelWorker.toString());
// The browser itself passes a worker's uncaught errors to the document, which reports them.
reportPageErrors(clock, (type, listener) => type !== 'error' && self.addEventListener(type, listener));

const ownUrl = new URL(pagereelConfig.url);
for (const part of ['href', 'search', 'pathname'] as const) {
  patchAccessor(globalNamed<URL>('WorkerLocation.prototype'), part, { get: () => ownUrl[part] });
}
patchMethod(globalNamed('WorkerLocation.prototype'), 'toString', () => ownUrl.href);

self.addEventListener(
  'message',
  linkListener(clock, (message) => {
    if (message.kind === 'phase') void performAndReply(clock, message, send);
    if (message.kind === 'deferred') clock.loads.setDeferred(message.url, message.isDeferred);
  }),
);
patchMethod(self, 'close', (_self, original) => {
  queueMicrotask(() => send({ pagereel: { kind: 'goodbye', id: WORKER_ID } }));
  original();
});
send({ pagereel: { kind: 'hello', id: WORKER_ID, age: 0 } });
