import {
  findBrowser,
  findOnGrid,
  QUIRKS,
  type BrowserOptions,
  type Browsers,
  type GridBrowser,
  type Programs,
  type Tab,
} from '../driver/index.js';
import type { RedactRule } from '../mocks/protocol.js';
import type { Settings } from '../options/schema.js';
import {
  epochOf,
  HarFile,
  HarMocks,
  PROBE_PATH,
  Replay,
  startProxy,
  type Input,
  type Proxy,
  type SiteOptions,
} from '../proxy/index.js';
import { RecordingError, UsageError } from '../system/errors.js';
import { withDeadline } from '../system/waiting.js';
import type { Warning } from '../system/warnings.js';
import type { Job } from '../system/job.js';
import type { Quirks } from '../system/quirks.js';
import { browserOptions } from './browser-options.js';
import { ClockedPage } from './clocked-page.js';
import { applyStorageState, readStorageState, type StorageState } from './storage-state.js';

/** The wait for a new browser's first request, however short --timeout is. */
const LEAST_PROBE_MS = 10_000;

/** How one page is opened, beside the settings. */
export interface PageOptions extends Omit<
  SiteOptions,
  'har' | 'harMocks' | 'epoch' | 'quirks' | 'preview' | 'redact'
> {
  capture?: Pick<
    BrowserOptions,
    'mayBeLossy' | 'hasCommonFonts' | 'prefersShell' | 'matchesOldBaselines' | 'keepsTiles'
  >;
}

/** Opens one input as often as a run needs. Each page gets a proxy and a browser context of its own, and the same date and answers. */
export class PageOpener {
  /** The date at page time 0. */
  readonly epoch: number;
  readonly quirks: Quirks;
  /** With this, a page draws the same values from `crypto` as the others. */
  readonly cryptoKey: string;

  /** Finds the browser and reads the user's files. `harTitle` picks a page of the `--har` file. */
  static async prepare(
    input: Input,
    { settings, redact }: { settings: Settings; redact?: RedactRule[] },
    harTitle: string,
    browsers: Browsers,
    job: Job,
    { replay = new Replay(job.stack), answerNotes }: Pick<SiteOptions, 'replay' | 'answerNotes'> = {},
  ): Promise<PageOpener> {
    const { grid, proxyHost } = settings;
    if (proxyHost && !grid) throw new UsageError('--proxy-host needs --grid.');
    const files = await readSiteFiles(settings, job, harTitle);
    const programs = grid ? await findOnGrid(new URL(grid), settings, job) : await findBrowser(settings, job);
    return new PageOpener(input, programs, settings, redact, files, browsers, job, replay, answerNotes);
  }

  private constructor(
    readonly input: Input,
    readonly programs: Programs | GridBrowser,
    private readonly settings: Settings,
    private readonly redact: RedactRule[] | undefined,
    private readonly files: SiteFiles,
    private readonly browsers: Browsers,
    /** Owns the proxies, because a page's sound is mixed after the page has closed. */
    private readonly job: Job,
    readonly replay: Replay,
    private readonly answerNotes: SiteOptions['answerNotes'],
  ) {
    this.epoch = epochOf(settings, files.har?.date);
    this.quirks = QUIRKS[programs.browser];
    this.cryptoKey = files.har?.cryptoKey ?? replay.cryptoKey;
  }

  /** Those of the proxies, and of finding the browser. */
  get warnings(): Warning[] {
    return this.job.warnings;
  }

  /** A server's pace has been kept, which fits only a page that sends the same as before. */
  get repeatsRequests(): boolean {
    return this.replay.isTimed || this.files.har?.cryptoKey !== undefined;
  }

  /** Loads the input at page time 0. The page closes when `job` ends. */
  async open(job: Job, options: PageOptions = {}): Promise<ClockedPage> {
    const { input, settings, programs, files, quirks, epoch, replay, cryptoKey, redact, answerNotes } = this;
    const host = 'grid' in programs ? (settings.proxyHost ?? programs.localAddress) : undefined;
    const proxy = await startProxy(
      input,
      settings,
      this.job,
      {
        replay,
        cryptoKey,
        answerNotes,
        ...options,
        har: files.har,
        harMocks: files.harMocks,
        epoch,
        quirks,
        redact,
      },
      host,
    );
    return this.load(proxy, options, job);
  }

  private async load(proxy: Proxy, given: PageOptions, job: Job): Promise<ClockedPage> {
    const { settings, files, redact } = this;
    const knownSvg = proxy.svg.found;
    const options = { ...browserOptions(settings, proxy), ...given.capture };
    // JPEG spreads traces of a letter beyond any box around it.
    if (redact) options.mayBeLossy = false;
    const pageJob = job.part();
    const tab = await this.browsers.openTab(this.programs, options, pageJob);
    if (this.quirks.reportsNoRequests) proxy.site.reportTo(tab.requests);
    await checkRoute(tab, proxy, settings);
    const visit = {
      url: this.input.url,
      date: this.epoch,
      routes: proxy.scripts.routes,
      quirks: this.quirks,
    };
    if (files.storage) await applyStorageState(files.storage, tab, visit, pageJob);
    // The proxy sends the login, so that the page's own URLs do not carry it.
    const url = Object.assign(new URL(this.input.url), { username: '', password: '' });
    const page = new ClockedPage(tab, proxy, pageJob, url, options.viewport, settings, redact);
    await page.goto(knownSvg?.wrapperUrl ?? url);
    if (proxy.svg.found === knownSvg) return page;

    // The URL turned out to be an SVG, which has its own size.
    await page.close();
    return this.load(proxy, given, job);
  }
}

/** Makes every check of a page's options that needs no browser. */
export async function checkPage(input: Input, settings: Settings, job: Job): Promise<void> {
  await readSiteFiles(settings, job);
  // The proxy reads the user's scripts and an SVG, which may set a size that is refused.
  browserOptions(settings, await startProxy(input, settings, job));
}

interface SiteFiles {
  har: HarFile | undefined;
  harMocks: HarMocks | undefined;
  storage: StorageState | undefined;
}

async function readSiteFiles(
  { har, harMocks, storageState }: Settings,
  job: Job,
  harTitle?: string,
): Promise<SiteFiles> {
  const onFile = (path: string): void => job.uses(path);
  const all = har === undefined ? undefined : await HarFile.read(har, harTitle, onFile);
  return {
    har: all,
    // A trace has the mocked answers in their order among the others.
    harMocks: harMocks === undefined || all?.holdsMocks ? undefined : await HarMocks.read(harMocks, onFile),
    storage: storageState === undefined ? undefined : await readStorageState(storageState),
  };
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
