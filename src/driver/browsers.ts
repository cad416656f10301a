import type { BrowserName } from '../options/browsers.js';
import { messageOf, RecordingError } from '../system/errors.js';
import { Job } from '../system/job.js';
import { abortError, withDeadline } from '../system/waiting.js';
import { chromeLaunchers } from './chrome/chrome.js';
import { firefoxLaunchers } from './firefox/firefox.js';
import type { GridBrowser } from './grid.js';
import type { Programs } from './programs/index.js';
import { BrowserLostError, type Browser, type BrowserOptions, type Launcher, type Tab } from './types.js';
import { webKitLaunchers } from './webkit/webkit.js';

type Source = Programs | GridBrowser;

/** Each gives the launchers to try, in order. */
const LAUNCHERS: Record<BrowserName, (source: Source, options: BrowserOptions) => Launcher[]> = {
  chrome: chromeLaunchers,
  firefox: firefoxLaunchers,
  webkit: webKitLaunchers,
};
const MOST_IDLE = 3;
const LONGEST_START_MS = 120_000;
/** A running browser that takes longer to close a context, or to open the next, is taken to hang. */
const LONGEST_CLOSE_MS = 10_000;
const LONGEST_REOPEN_MS = 20_000;

interface Running {
  /** Undefined if the browser serves only one recording. */
  key: string | undefined;
  /** Owns the browser's processes. */
  job: Job;
  /** Resolves when the browser has started, or has closed its last context. */
  ready: Promise<Browser>;
  /** The job of the open tab, which gets the browser's faults and logs. */
  user?: Job;
}

/** The browsers of one command or one call of the API. They stop when `job` ends. */
export class Browsers {
  private readonly all = new Set<Running>();
  /** Oldest first. */
  private idle: Running[] = [];

  constructor(
    readonly job: Job,
    private readonly mostIdle = 0,
  ) {
    job.stack.defer(() => Promise.all([...this.all].map((running) => running.job.end())));
  }

  /** A blank tab in a fresh context, which closes when `job` ends. Its browser is then kept for a later tab. */
  async openTab(source: Source, options: BrowserOptions, job: Job): Promise<Tab> {
    const tab = await withDeadline(this.openByAnyLauncher(source, options, job), LONGEST_START_MS, () => {
      throw new RecordingError(
        'grid' in source
          ? `The Grid gave no ${source.browser} in two minutes. Check that it has a free slot.`
          : `${source.browserPath} did not start in two minutes. "pagereel doctor" checks the installation.`,
      );
    });
    job.log(`Capturing by ${tab.name}`);
    return tab;
  }

  private async openByAnyLauncher(source: Source, options: BrowserOptions, job: Job): Promise<Tab> {
    let failure: unknown;
    for (const launcher of LAUNCHERS[source.browser](source, options)) {
      const key = keyOf(launcher, source, options);
      for (let hasStarted = false; !hasStarted;) {
        for (const { signal } of [job, this.job]) signal.throwIfAborted();
        const kept = this.idle.findLast((running) => running.key === key);
        hasStarted = !kept;
        const attempt = job.attempt();
        try {
          const opening = this.lend(kept ?? this.start(key, launcher), options, attempt);
          const tab = await (kept ? orHung(opening, LONGEST_REOPEN_MS) : opening);
          job.adopt(attempt);
          return tab;
        } catch (error) {
          await attempt.end();
          if (!kept && !launcher.fallsBackOn?.(error)) throw error;
          job.log(`${kept ? 'A kept browser' : 'A capture route'} is not used: ${messageOf(error)}`);
          failure = error;
        }
      }
    }
    throw failure;
  }

  private start(key: string | undefined, launcher: Launcher): Running {
    const job = new Job({ onLog: (message) => running.user?.log(message) });
    const running: Running = { key, job, ready: Promise.resolve().then(() => launcher.start(job)) };
    this.all.add(running);
    job.stack.defer(() => this.all.delete(running));
    job.signal.addEventListener('abort', () => {
      running.user?.fail(abortError(job.signal));
      this.idle = this.idle.filter((each) => each !== running);
      // With a tab open, the end of the tab's job stops the browser.
      if (!running.user) void job.end();
    });
    return running;
  }

  private async lend(running: Running, options: BrowserOptions, job: Job): Promise<Tab> {
    this.idle = this.idle.filter((each) => each !== running);
    running.user = job;
    let close: (() => Promise<unknown>) | undefined = undefined;
    job.stack.defer(() => {
      running.user = undefined;
      const isSound = !running.job.signal.aborted && !(job.signal.reason instanceof BrowserLostError);
      return close && isSound && !this.job.signal.aborted ? this.keep(running, close) : running.job.end();
    });
    const context = await job.guard(running.ready.then((browser) => browser.openContext(options, job)));
    if (running.key) ({ close } = context);
    return context.tab;
  }

  /** Only the next tab waits for the context to close, because after the last tab the browser is killed anyway. */
  private keep(running: Running, close: () => Promise<unknown>): void {
    const browser = running.ready;
    running.ready = orHung(running.job.guard(close()), LONGEST_CLOSE_MS).then(() => browser);
    running.ready.catch(() => (running.user ? undefined : running.job.end()));
    this.idle.push(running);
    if (this.idle.length > Math.max(MOST_IDLE, this.mostIdle)) void this.idle[0]!.job.end();
  }
}

/**
 * Undefined if the browser must not be kept. A Grid's slot is needed by others, and a visible window must close
 * with its recording. The user's own arguments may name a profile or a proxy, which a later context would not
 * have.
 */
function keyOf({ key }: Launcher, source: Source, { headed, extraArgs }: BrowserOptions): string | undefined {
  if (!key || 'grid' in source || headed || extraArgs.length > 0) return undefined;
  // sharp sets VIPSHOME when it is loaded, which is nothing to a browser.
  return JSON.stringify([source, key, { ...process.env, VIPSHOME: undefined }]);
}

function orHung<T>(work: Promise<T>, ms: number): Promise<T> {
  return withDeadline(work, ms, () => {
    throw new BrowserLostError(`It did not answer in ${ms / 1000} s.`);
  });
}
