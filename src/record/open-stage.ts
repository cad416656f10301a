import { findBrowser, findOnGrid, startBrowser, type GridBrowser, type Programs } from '../driver/index.js';
import type { Settings } from '../options/schema.js';
import { startProxy, type Input, type Proxy, type Replay } from '../proxy/index.js';
import { UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { Stage } from './stage.js';
import { browserOptions } from './viewport.js';

export interface Preparation {
  input: Input;
  proxy: Proxy;
  programs: Programs | GridBrowser;
  replay?: Replay;
}

/** All that can be checked and started without a browser. */
export async function prepare(
  input: Input,
  settings: Settings,
  job: Job,
  replay?: Replay,
): Promise<Preparation> {
  const { grid, proxyHost } = settings;
  if (proxyHost && !grid) throw new UsageError('--proxy-host needs --grid.');
  const onGrid = grid && (await findOnGrid(grid, settings, job));
  const starting = proxyFor(input, onGrid, settings, job, replay);
  const [proxy, programs] = await Promise.all([starting, onGrid ?? findBrowser(settings, job)]);
  return { input, proxy, programs, replay };
}

/** For browsers that must show the same date, although they start one after another. */
export function withFixedDate(settings: Settings): Settings {
  return { ...settings, date: settings.date ?? { milliseconds: Date.now(), isLocal: false } };
}

/** Starts a proxy that the browser can reach, and checks the picture's size, which an SVG may set. */
export async function proxyFor(
  input: Input,
  programs: Preparation['programs'] | undefined,
  settings: Settings,
  job: Job,
  replay?: Replay,
): Promise<Proxy> {
  const proxyHost =
    programs && 'grid' in programs ? (settings.proxyHost ?? programs.localAddress) : undefined;
  const proxy = await startProxy(input, { ...settings, proxyHost }, job, replay);
  browserOptions(settings, proxy);
  return proxy;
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
