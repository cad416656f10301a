import {
  Browsers,
  findBrowser,
  findOnGrid,
  QUIRKS,
  type GridBrowser,
  type Programs,
  type Tab,
} from '../driver/index.js';
import type { Settings } from '../options/schema.js';
import {
  HarFile,
  PROBE_PATH,
  Replay,
  startProxy,
  type HarWriter,
  type Input,
  type Proxy,
  type ProxyOptions,
  type VideoCopier,
} from '../proxy/index.js';
import { RecordingError, UsageError } from '../system/errors.js';
import { withDeadline } from '../system/waiting.js';
import type { Job } from '../system/job.js';
import { browserOptions } from './browser-options.js';
import { ClockedPage } from './clocked-page.js';
import { applyStorageState, readStorageState, type StorageState } from './storage-state.js';

/** The wait for a new browser's first request, however short --timeout is. */
const LEAST_PROBE_MS = 10_000;

export interface SharedByPages {
  replay?: Replay;
  harWriter?: HarWriter;
  copyVideo?: VideoCopier;
}

/** Opens one input in as many browsers as a run needs. Each gets a proxy of its own, and all get the same date. */
export class PageOpener {
  /** Pictures may be JPEG, where that is faster. */
  mayBeLossy = false;
  /** Keeps to Chrome's headless shell, if there is one, however much there is to record. */
  prefersShell = false;
  hasCommonFonts = false;

  /** Does all that can be checked and started without a browser. Pages that share a `replay` get the same answers from sites. */
  static async prepare(
    input: Input,
    settings: Settings,
    job: Job,
    shared: SharedByPages,
  ): Promise<PageOpener> {
    const { grid, proxyHost } = settings;
    if (proxyHost && !grid) throw new UsageError('--proxy-host needs --grid.');
    const { har, storage } = await readSiteFiles(settings);
    const onGrid = grid && (await findOnGrid(grid, settings, job));
    const programs = onGrid ?? (await findBrowser(settings, job));
    const options = {
      ...shared,
      quirks: QUIRKS[programs.browser],
      har,
      now: har?.date ?? Date.now(),
      host: onGrid && (proxyHost ?? onGrid.localAddress),
    };
    const proxy = await checkedProxy(input, settings, job, options);
    if (shared.harWriter) shared.harWriter.date = proxy.epoch;
    return new PageOpener(input, programs, settings, options, storage, job, proxy);
  }

  private constructor(
    readonly input: Input,
    readonly programs: Programs | GridBrowser,
    private readonly settings: Settings,
    private readonly options: ProxyOptions,
    private readonly storage: StorageState | undefined,
    /** It owns the proxies, because a page's sound is mixed after its browser has gone. */
    private readonly job: Job,
    private unusedProxy: Proxy | undefined,
  ) {}

  /** From now on, all pages get the same answers from sites. */
  shareAnswers(): Replay {
    if (!this.options.replay) this.unusedProxy = undefined;
    return (this.options.replay ??= new Replay(this.job.stack));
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
    const options = {
      ...browserOptions(settings, proxy),
      mayBeLossy,
      hasCommonFonts: this.hasCommonFonts,
      ...(this.prefersShell && { expectedFrames: 0 }),
    };
    const pageJob = job.part();
    const tab = await new Browsers(pageJob).openTab(this.programs, options, pageJob);
    if (this.options.quirks?.reportsNoRequests) proxy.site.watcher = tab.requests;
    await checkRoute(tab, proxy, settings);
    if (this.storage)
      await applyStorageState(this.storage, tab, `${proxy.scripts.routes}blank`, proxy.epoch, pageJob);
    // The proxy sends the login, so that the page's own URLs do not carry it.
    const url = Object.assign(new URL(this.input.url), { username: '', password: '' });
    const page = new ClockedPage(tab, proxy, pageJob, url, options.viewport, settings);
    await page.goto(knownSvg?.wrapperUrl ?? url);
    if (proxy.svg.found === knownSvg) return page;

    // The URL turned out to be an SVG, which has its own size.
    await page.close();
    return this.load(proxy, job);
  }
}

/** Makes every check of a page's options that needs no browser. */
export async function checkPage(input: Input, settings: Settings, job: Job): Promise<void> {
  await readSiteFiles(settings);
  await checkedProxy(input, settings, job);
}

async function readSiteFiles({
  har,
  storageState,
}: Settings): Promise<{ har?: HarFile; storage?: StorageState }> {
  return {
    har: har === undefined ? undefined : await HarFile.read(har),
    storage: storageState === undefined ? undefined : await readStorageState(storageState),
  };
}

/** Starts a proxy, which reads the user's files, and checks the picture's size, which an SVG may set. */
async function checkedProxy(
  input: Input,
  settings: Settings,
  job: Job,
  options?: ProxyOptions,
): Promise<Proxy> {
  const proxy = await startProxy(input, settings, job, options);
  browserOptions(settings, proxy);
  return proxy;
}

/** A browser that goes round the proxy would load the site with no clock, and accept any certificate. */
async function checkRoute(tab: Tab, proxy: Proxy, { timeout, grid }: Settings): Promise<void> {
  const { host, port } = proxy.address;
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${port}${PROBE_PATH}`;
  const asking = tab.evaluate(
    `fetch(${JSON.stringify(url)}, { mode: 'no-cors' }).then(() => 'reached', () => '')`,
  );
  const isReached = await withDeadline(asking, Math.max(timeout * 1000, LEAST_PROBE_MS), () => '');
  if (proxy.isProbed()) return;
  throw new RecordingError(
    grid && !isReached
      ? "The browser cannot reach pagereel's proxy. Give --proxy-host an address of this machine that the Grid's nodes can reach."
      : "The browser does not use pagereel's proxy, so the site was not loaded. A policy of a managed browser, or a --browser-arg, overrides its proxy settings. Use a browser without that policy: Chrome's headless shell reads none.",
  );
}
