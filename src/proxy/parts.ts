import { randomBytes } from 'node:crypto';
import type { RedactRule } from '../mocks/protocol.js';
import { instantOf } from '../options/date-value.js';
import type { Settings } from '../options/schema.js';
import type { Job } from '../system/job.js';
import type { Quirks } from '../system/quirks.js';
import { timeLimitsFor } from '../system/time-limits.js';
import { CookieLifetimes } from './cookie-lifetimes.js';
import { AnimatedImages } from './images/animated-images.js';
import type { Input } from './input.js';
import { MediaStore } from './media-store.js';
import { MockScripts, type PreviewOptions } from './mock-scripts.js';
import { RemoteSites, type SharedAnswers } from './remote-sites.js';
import { BodyStore } from './stored-body.js';
import { SvgInput } from './svg-input.js';
import { ServerTiming } from './timing/server-timing.js';
import type { TimingRules } from './timing/timetable.js';
import { UrlRules } from './url-rules.js';
import { loadUserScripts } from './user-scripts.js';
import { VideoCopies, type VideoCopier } from './video-copies.js';

export interface SiteOptions extends SharedAnswers, TimingRules {
  /** What the page draws from `crypto` follows from this, unless there is a `--seed`. */
  cryptoKey?: string;
  /** The date at page time 0. */
  epoch?: number;
  copyVideo?: VideoCopier;
  /** Those of the browser that will use the proxy. */
  quirks?: Quirks;
  preview?: PreviewOptions;
  redact?: RedactRule[];
}

/** All that responds to the requests for one input. */
export interface SiteParts {
  input: Input;
  options: SiteOptions;
  scripts: MockScripts;
  rules: UrlRules;
  svg: SvgInput;
  images: AnimatedImages;
  media: MediaStore;
  videos: VideoCopies;
  cookies: CookieLifetimes;
  remote: RemoteSites;
  /** Undefined without a `replay`, as in the preview, where servers keep their own time. */
  timing: ServerTiming | undefined;
}

/** The date at page time 0: `--date`, or else `fallback`. */
export function epochOf({ date, timezone }: Settings, fallback = Date.now()): number {
  return date ? instantOf(date, timezone) : fallback;
}

/** Reads and checks the user's files. */
export async function loadParts(
  input: Input,
  settings: Settings,
  job: Job,
  options: SiteOptions,
): Promise<SiteParts> {
  const { epoch = epochOf(settings), copyVideo, quirks = {}, preview } = options;
  // Unguessable, so that it hides nothing of a site and no other page can ask for it.
  const routes = `/.pagereel-${randomBytes(12).toString('hex')}/`;
  const clock = {
    epoch,
    routes,
    seed: settings.seed ?? 0,
    seedsCrypto: settings.seed !== undefined,
    cryptoKey: options.cryptoKey,
    showsScrollBars: settings.scrollbars,
    hasLatency: settings.latency.length > 0,
    timeLimits: timeLimitsFor(settings.timeout),
    quirks,
    locale: settings.locale,
    isPhone: settings.device !== undefined,
    isPreviewed: preview !== undefined,
    wantsSound: settings.pageAudio,
    copiesVideos: copyVideo !== undefined,
    redact: options.redact,
    hasSwaps: settings.swap.length > 0 || options.har?.isExport === true,
  };
  const swapped = settings.swap.map(({ replacement }) => replacement);
  for (const file of [input.local?.file, settings.onFrame, ...settings.inject, ...swapped])
    if (file) job.uses(file);
  const rules = await UrlRules.load(settings, routes);
  const user = await loadUserScripts(settings.inject, settings.onFrame);
  const svg = new SvgInput(input, settings, routes, job);
  await svg.readIfLocal();

  const store = new BodyStore(job.stack);
  return {
    input,
    options,
    rules,
    svg,
    scripts: new MockScripts(clock, user, svg, preview),
    images: new AnimatedImages(routes, preview?.origin),
    media: new MediaStore(store, clock.timeLimits.loadMs),
    videos: new VideoCopies(copyVideo, store, job),
    cookies: new CookieLifetimes(epoch),
    remote: new RemoteSites(input, settings, options, quirks, job),
    timing: options.replay && new ServerTiming(input.url, settings, quirks, options, job),
  };
}
