import { findBrowser, findOnGrid, startBrowser, type GridBrowser, type Programs } from '../driver/index.js';
import type { Settings } from '../options/schema.js';
import { Replay, startProxy, type Input, type Proxy, type ProxyOptions } from '../proxy/index.js';
import { UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { browserOptions } from './browser-options.js';
import { ClockedPage } from './clocked-page.js';

/** Opens one input in as many browsers as a run needs. Each gets a proxy of its own, and all get the same date. */
export class PageOpener {
  /** Pictures may be JPEG, where that is faster. */
  mayBeLossy = false;

  /** Does all that can be checked and started without a browser. Pages that share a `replay` get the same answers from sites. */
  static async prepare(input: Input, settings: Settings, job: Job, replay?: Replay): Promise<PageOpener> {
    const { grid, proxyHost } = settings;
    if (proxyHost && !grid) throw new UsageError('--proxy-host needs --grid.');
    const onGrid = grid && (await findOnGrid(grid, settings, job));
    const options = { replay, now: Date.now(), host: onGrid && (proxyHost ?? onGrid.localAddress) };
    const [proxy, programs] = await Promise.all([
      checkPage(input, settings, job, options),
      onGrid ?? findBrowser(settings, job),
    ]);
    return new PageOpener(input, programs, settings, options, job, proxy);
  }

  private constructor(
    readonly input: Input,
    readonly programs: Programs | GridBrowser,
    private readonly settings: Settings,
    private readonly options: ProxyOptions,
    /** It owns the proxies, because a page's sound is mixed after its browser has gone. */
    private readonly job: Job,
    private unusedProxy: Proxy | undefined,
  ) {}

  /** From now on, all pages get the same answers from sites. */
  shareAnswers(): Replay {
    if (!this.options.replay) this.unusedProxy = undefined;
    return (this.options.replay ??= new Replay());
  }

  /** Starts a browser, which stops when `job` ends, and loads the input at page time 0. */
  async open(job: Job, beforeAnswer?: () => Promise<void>): Promise<ClockedPage> {
    const { unusedProxy } = this;
    this.unusedProxy = undefined;
    const proxy = unusedProxy ?? (await startProxy(this.input, this.settings, this.job, this.options));
    proxy.site.beforeAnswer = beforeAnswer;
    return this.load(proxy, job);
  }

  private async load(proxy: Proxy, job: Job): Promise<ClockedPage> {
    const { settings, mayBeLossy } = this;
    const knownSvg = proxy.svg.found;
    const options = { ...browserOptions(settings, proxy), mayBeLossy };
    const pageJob = job.part();
    const tab = await startBrowser(this.programs, options, pageJob);
    // The proxy sends the login, so that the page's own URLs do not carry it.
    const url = Object.assign(new URL(this.input.url), { username: '', password: '' });
    const page = new ClockedPage(tab, proxy, pageJob, url, options.viewport, settings.timeout);
    await page.goto(knownSvg?.wrapperUrl ?? url);
    if (proxy.svg.found === knownSvg) return page;

    // The URL turned out to be an SVG, which has its own size.
    await page.close();
    return this.load(proxy, job);
  }
}

/** Starts a proxy, which reads the user's files, and checks the picture's size, which an SVG may set. */
export async function checkPage(
  input: Input,
  settings: Settings,
  job: Job,
  options?: ProxyOptions,
): Promise<Proxy> {
  const proxy = await startProxy(input, settings, job, options);
  browserOptions(settings, proxy);
  return proxy;
}
