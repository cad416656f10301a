import { instantOf } from '../options/date-value.js';
import type { Settings } from '../options/schema.js';
import type { Job } from '../system/job.js';
import type { Quirks } from '../system/quirks.js';
import { timeLimitsFor } from '../system/time-limits.js';
import { CookieLifetimes } from './cookie-lifetimes.js';
import { AnimatedImages } from './images/animated-images.js';
import type { Input } from './input.js';
import { MediaStore } from './media-store.js';
import { MockScripts } from './mock-scripts.js';
import { listen, type ProxyAddress } from './network/listener.js';
import type { SharedAnswers } from './remote-sites.js';
import { Site } from './site.js';
import { SvgInput } from './svg-input.js';
import { Swaps } from './swaps.js';
import { loadUserScripts } from './user-scripts.js';
import { VideoCopies, type VideoCopier } from './video-copies.js';

export type { VideoCopier };
export { labelOf, resolveInput, type Input } from './input.js';
export { HarPages } from './har/pages.js';
export { HarFile } from './har/reader.js';
export { HarWriter } from './har/writer.js';
export { noteOfCompanyProxy } from './network/explain.js';
export { closeWith, PROBE_PATH } from './network/listener.js';
export { Replay } from './replay.js';
export { LOCAL_ORIGIN } from './local/files.js';

export interface Proxy extends ProxyCore {
  address: ProxyAddress;
  /** The browser has shown that it sends its requests here. */
  isProbed(): boolean;
}

/** The proxy without its listener: all that responds to the requests for one input. */
export interface ProxyCore {
  site: Site;
  scripts: MockScripts;
  swaps: Swaps;
  svg: SvgInput;
  images: AnimatedImages;
  media: MediaStore;
  cookies: CookieLifetimes;
  /** The date at page time 0. */
  epoch: number;
}

export interface ProxyOptions extends SharedAnswers {
  /** The date at page time 0, unless the settings give one. */
  now?: number;
  /** The address by which a browser on another machine reaches this one. */
  host?: string;
  copyVideo?: VideoCopier;
  /** Those of the browser that will use the proxy. */
  quirks?: Quirks;
}

/** Starts the proxy for one browser. */
export async function startProxy(
  input: Input,
  settings: Settings,
  job: Job,
  options: ProxyOptions = {},
): Promise<Proxy> {
  const core = await createProxyCore(input, settings, job, options);
  let isProbed = false;
  const address = await listen(
    job.stack,
    {
      probed: () => (isProbed = true),
      needsHttp1: (origin) => core.site.remote.http1Origins.has(origin),
      request: (exchange) => void core.site.request(exchange),
      upgrade: (...args) => core.site.upgrade(...args),
    },
    options.host,
  );
  return { ...core, address, isProbed: () => isProbed };
}

/** Reads and checks the user's files. */
export async function createProxyCore(
  input: Input,
  settings: Settings,
  job: Job,
  { now = Date.now(), copyVideo, quirks = {}, ...shared }: ProxyOptions = {},
): Promise<ProxyCore> {
  const clock = {
    epoch: settings.date ? instantOf(settings.date, settings.timezone) : now,
    seed: settings.seed ?? 0,
    seedsCrypto: settings.seed !== undefined,
    timeLimits: timeLimitsFor(settings.timeout),
    quirks,
    locale: settings.locale,
    isPhone: settings.device !== undefined,
    wantsSound: settings.pageAudio,
    copiesVideos: copyVideo !== undefined,
    hasSwaps: settings.swap.length > 0,
  };
  const swapped = settings.swap.map(({ replacement }) => replacement);
  for (const file of [input.local?.file, settings.onFrame, ...settings.inject, ...swapped])
    if (file) job.uses(file);
  const swaps = await Swaps.load(settings.swap);
  const scripts = new MockScripts(clock, await loadUserScripts(settings.inject, settings.onFrame));
  const svg = new SvgInput(input, settings, scripts, job);
  await svg.readIfLocal();

  const images = new AnimatedImages(scripts.routes);
  const media = new MediaStore(job.stack, clock.timeLimits.loadMs);
  const cookies = new CookieLifetimes(clock.epoch);
  const videos = new VideoCopies(copyVideo, job);
  const site = new Site(
    { input, scripts, swaps, svg, images, media, videos, cookies, shared, quirks },
    settings,
    job,
  );
  return { site, scripts, swaps, svg, images, media, cookies, epoch: clock.epoch };
}
