import { Clock } from '../clock/clock.js';
import { host } from '../host.js';
import { reportPageErrors } from '../warnings/page-errors.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { ServiceWorkerConfig } from '../protocol.js';
import { linkListener, performAndReply, startupKeyOf } from '../realms/link.js';
import { inspectAnswers } from '../service-worker/answers.js';
import { hideHeadlessBrand } from '../service-worker/brands.js';
import { deferralReporter } from '../service-worker/deferral-reporter.js';
import type { Client, ExtendableEvent } from '../service-worker/types.js';
import { mockCommonSources } from '../install/common.js';
import { mixSeed } from '../environment/random.js';

// The proxy wraps this bundle in a function with this parameter.
declare const pagereelConfig: ServiceWorkerConfig;

// The native method, saved before the mocks patch it to count as the worker's activity.
const { postMessage } = globalNamed<Client>('Client.prototype')!;
const clock = new Clock(host, pagereelConfig);
mockCommonSources(clock, { ...pagereelConfig, seed: mixSeed(pagereelConfig.seed, 2000) });
reportPageErrors(clock, (type, listener) => self.addEventListener(type, listener));
hideHeadlessBrand();

const watch = deferralReporter(clock);
inspectAnswers(clock, pagereelConfig, watch);
patchMethod(
  globalNamed<ExtendableEvent>('ExtendableEvent.prototype'),
  'waitUntil',
  (event, original, work) => {
    original(work);
    if (event.type === 'install' || event.type === 'activate')
      watch(startupKeyOf(location.href), Promise.resolve(work));
  },
);

self.addEventListener(
  'message',
  linkListener(clock, (message, event) => {
    const leader = event.source as Client;
    if (message.kind !== 'phase') return;
    (event as Event as ExtendableEvent).waitUntil(
      performAndReply(clock, message, (answer) => postMessage.call(leader, answer)),
    );
  }),
);
