import { findBrowser, startBrowser, type Programs } from '../driver/index.js';
import type { Settings } from '../options/schema.js';
import { startProxy, type Input, type Proxy, type Replay } from '../proxy/index.js';
import type { Job } from '../system/job.js';
import { Stage } from './stage.js';
import { browserOptions } from './viewport.js';

export interface Preparation {
  input: Input;
  proxy: Proxy;
  programs: Programs;
}

/** All that can be checked and started without a browser. */
export async function prepare(
  input: Input,
  settings: Settings,
  job: Job,
  replay?: Replay,
): Promise<Preparation> {
  const starting = startProxy(input, settings, job, replay).then(
    (proxy) => (browserOptions(settings, proxy), proxy),
  );
  const [proxy, programs] = await Promise.all([starting, findBrowser(settings, job)]);
  return { input, proxy, programs };
}

/** Starts a browser and loads the input in it, at page time 0. */
export async function openStage(preparation: Preparation, settings: Settings, job: Job): Promise<Stage> {
  const { input, proxy, programs } = preparation;
  const knownSvg = proxy.svg.found;
  const options = browserOptions(settings, proxy);
  const browserJob = job.part();
  const stage = new Stage(
    await startBrowser(programs, options, browserJob),
    proxy,
    withoutLogin(input.url),
    options.viewport,
    settings.timeout,
    browserJob,
  );
  await stage.open(knownSvg?.wrapperUrl ?? stage.inputUrl);
  if (proxy.svg.found === knownSvg) return stage;

  // The URL turned out to be an SVG, which has its own size.
  await browserJob.end();
  return openStage(preparation, settings, job);
}

/** The proxy sends the login, so that the page's own URLs do not carry it. */
function withoutLogin(url: URL): URL {
  return Object.assign(new URL(url), { username: '', password: '' });
}
