import type { IncomingMessage } from 'node:http';
import { json as readJson } from 'node:stream/consumers';
import type { BrowserName } from '../options/browsers.js';
import { PreviewedSite } from '../preview/previewed-site.js';
import { json, serveShell, type Content, type Shell } from '../preview/server.js';
import type { Request } from '../play/request.js';
import { KeptAnswers, type Input } from '../proxy/index.js';
import { readStep } from '../scene/read-steps.js';
import { bundle } from '../system/bundles.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import type { PanelState, Redone, Report } from './in-page/actions.js';
import { PANEL_HTML } from './panel-page.js';
import { linesOf } from './scene-text.js';
import type { StepList } from './step-list.js';
import { unescaped, withTexts } from './written-places.js';

/** The panel asks for the verdict twice a second, unless its tab is closed. */
const VERDICT_WAIT_MS = 1000;

/** What is known of the user's time on the page, beside their steps. */
export interface Visit {
  answers: KeptAnswers;
  /** The page's outline at Finish, and then the latest, because the page may still have been moving. */
  ends: string[][];
  browser: BrowserName | undefined;
}

/** Serves the input to the user's own browser, and adds their actions to `steps`. */
export class WatchedUser implements Shell, Visit {
  readonly html = PANEL_HTML;
  readonly ends: string[][] = [];
  readonly answers: KeptAnswers;
  /** Resolves on "Finish". */
  readonly finished: Promise<void>;
  private finish?: () => void;
  private previewed!: PreviewedSite;
  private verdict: { text: string; onShown: () => void } | undefined;
  private lastNumber = 0;

  constructor(
    input: Input,
    private readonly steps: StepList,
    private readonly job: Job,
  ) {
    this.answers = new KeptAnswers(job.stack, input.url.origin);
    this.finished = new Promise((resolve) => (this.finish = resolve));
  }

  /** Resolves to the panel's URL. */
  serve(request: Request, port: number): Promise<string> {
    return serveShell(port, this.job, async (origin) => {
      const own = { script: bundle('init-watcher'), keeper: this.answers };
      this.previewed = await PreviewedSite.open(request, origin, this.job, own);
      return this;
    });
  }

  get browser(): BrowserName | undefined {
    return this.previewed.browser;
  }

  site(): PreviewedSite {
    return this.previewed;
  }

  /** Has the panel show its last words. */
  tell(text: string): Promise<void> {
    const shown = new Promise<void>((onShown) => (this.verdict = { text, onShown }));
    return withDeadline(shown, VERDICT_WAIT_MS, () => undefined);
  }

  async answer(name: string, asked: IncomingMessage): Promise<Content | undefined> {
    if (name === 'panel.js') return { type: 'text/javascript', body: bundle('init-panel') };
    if (asked.method !== 'POST') return undefined;
    if (name === 'forget') {
      this.answers.rewind();
      return { ...json(null), cookies: this.previewed.forgetVisit() };
    }
    const more = this.take(name, await readJson(asked), asked.headers.cookie);
    const { url, width, height } = this.previewed.describe();
    const lines = this.steps.entries.flatMap((each, entry) =>
      linesOf([each]).map((text, index) => ({ text, entry, isWait: index === 0 && Boolean(each.wait) })),
    );
    // Wait a moment, so that the panel gets its response before the server closes.
    if (this.verdict) setTimeout(this.verdict.onShown, 100);
    const siteOrigin = this.previewed.parts.input.url.origin;
    const state: PanelState = { url, width, height, siteOrigin, lines, verdict: this.verdict?.text, ...more };
    return json(state);
  }

  private take(name: string, body: unknown, cookies: string | undefined): Partial<PanelState> | undefined {
    const { steps, answers, previewed, ends } = this;
    if (name === 'finish') {
      const { outline } = body as { outline?: string[] };
      if (outline) ends[Math.min(1, ends.length)] = outline.map(String);
      this.finish?.();
      this.finish = undefined;
    }
    if (!this.finish) return undefined;
    if (name === 'open') {
      answers.resume();
      previewed.ignoreCookies(cookies);
      const { pathname, search, hash } = new URL(previewed.describe().url);
      steps.restartAt(pathname + search + hash);
    } else if (name === 'act') {
      const { number, action } = body as Report;
      if (number > this.lastNumber) steps.add(action);
      this.lastNumber = Math.max(this.lastNumber, number);
    } else if (name === 'remove') return this.remove(body as { entry?: number; isWait?: boolean });
    else if (name === 'redone') return { note: this.resume(body as Redone) };
    return undefined;
  }

  private remove({ entry = this.steps.entries.length - 1, isWait = false }): Partial<PanelState> | undefined {
    const { steps } = this;
    const removed = steps.remove(Number(entry), isWait);
    if (!removed) return undefined;
    const repeated = steps
      .playable()
      .map(({ entry, wait, step: { name, given } }) => ({ entry, wait, name, given }));
    const place = entry === steps.entries.length && 'name' in removed ? removed.field : undefined;
    const field = place && readStep({ hover: { target: withTexts(place, unescaped) } }, [], [])?.given.target;
    return { redo: { steps: repeated, field } };
  }

  private resume({ outlines, stuckAt }: Redone): string | undefined {
    const { entries } = this.steps;
    const { leftOut = [], refused = [], neededSocket } = this.answers.resume() ?? {};
    for (const [index, entry] of entries.entries()) entry.before = outlines[index];
    const stuck = stuckAt === undefined ? undefined : entries[stuckAt];
    const notes = [
      stuck &&
        `The page went back only as far as "${linesOf([stuck]).at(-1)!.slice(2)}", which it could not do again. Remove that step too.`,
      leftOut.length > 0 &&
        !stuck &&
        `The site has already had ${leftOut.join(', ')}, which cannot be taken back.`,
      refused.length > 0 &&
        `The steps now ask for ${refused[0]}, which was not sent, so the page may not match them.`,
      neededSocket && 'The page had no WebSocket while it went back, so it may not match the steps.',
    ];
    return notes.filter(Boolean).join(' ') || undefined;
  }
}
