import { tmpdir } from 'node:os';
import type { PageOptions } from '../clocked-page/index.js';
import { ENCODING } from '../options/encoding.js';
import { scaleFor, type Settings } from '../options/schema.js';
import type { Caller, FrameKeeper, Pages } from '../play/caller.js';
import { ImageFile } from '../play/image-file.js';
import { Player, type OpenPass } from '../play/player.js';
import type { Request } from '../play/request.js';
import { runBefore } from '../play/server.js';
import { AnswerNotes } from '../proxy/index.js';
import { Job } from '../system/job.js';
import { freeBytesIn, isTemporary } from '../system/temporary.js';
import type { Warning } from '../system/warnings.js';
import { ProjectFiles } from './files.js';
import { PageLog } from './page-log.js';
import { recipeOf, type Recipe } from './recipe.js';
import { Sites, type StoredAnswers } from './sites.js';
import { doubtFrom } from './warnings.js';

const ROOM = { bytes: 2 * 2 ** 30, shareOfFree: 0.25 };
/** These shape only the film. Some of them also decide how finely the page is drawn, which is checked by itself. */
const NOT_OF_PAGE = new Set([
  ...Object.keys(ENCODING),
  ...['canvas', 'outputWidth', 'seamless', 'captureScale', 'shownSizes'],
]);

/** One whole playthrough, and all that its page was made from. */
interface Kept {
  log: PageLog;
  recipe: string;
  /** By the name of each file that was read or looked for. */
  stamps: Map<string, string>;
  answers: StoredAnswers;
  warnings: Warning[];
}

/**
 * Keeps the page's frames from the last run of a scene that is being edited. The next run takes them in place of
 * a browser's, if the page is made from the same things and the steps do the same to it.
 */
export class KeptScene {
  private readonly files = new ProjectFiles('.');
  private kept: Kept | undefined;
  /** Owns the file of pictures. */
  private storage: Job | undefined;

  /** The frames last until `job` ends. */
  constructor(private readonly job: Job) {}

  /** The caller for one run of `scene`. */
  callerFor(scene: Request, caller: Caller): Caller & { keeper: FrameKeeper } {
    const { files } = this;
    const [answerNotes, stamps] = [new AnswerNotes(), new Map<string, string>()];
    const use = (name: string): void => void (stamps.has(name) || stamps.set(name, files.stampOf(name)));
    let keep: ((job: Job) => Promise<void>) | undefined;
    const keeper: FrameKeeper = {
      openerFor: async (pages) => {
        const { request, opener, job } = pages;
        const recipe = pageRecipeOf(scene, pages.capture, files);
        const reason = await this.whyPlayAgain(scene, recipe, pages);
        if (reason === undefined) return { open: this.replaying(job), isKept: true };
        if (this.kept) job.log(`Playing the steps again, because ${reason}`);
        recipe.files.forEach(use);
        const log = await this.newLog();
        keep = async (later) => {
          const warnings = [...opener.warnings, ...job.warnings];
          const codes = warnings.map(({ code }) => code);
          const doubt = log.isWhole ? doubtFrom(codes, request.settings.allow) : 'not all could be stored';
          const answers = doubt ?? (await answersIn(answerNotes, request, later));
          if (typeof answers === 'string') later.log(`The page's frames are not kept, because ${answers}`);
          else if (!later.signal.aborted) this.kept = { log, recipe: recipe.text, stamps, answers, warnings };
        };
        return { open: noting(pages.open, log), isKept: false };
      },
      finish: async (job) => keep?.(job),
    };
    const onFile = (path: string): void => {
      if (!isTemporary(path)) use(files.nameOf(path));
      caller.onFile?.(path);
    };
    return { ...caller, answerNotes, onFile, keeper };
  }

  private async whyPlayAgain(scene: Request, recipe: Recipe, pages: Pages): Promise<string | undefined> {
    const [{ kept, files }, { request, job }] = [this, pages];
    if (kept?.recipe !== recipe.text) return 'an option of the page has changed';
    const changed = [...kept.stamps].find(([name, stamp]) => files.stampOf(name) !== stamp);
    if (changed) return `${files.pathOf(changed[0])} has changed`;
    if (!(await fits(kept.log, pages)))
      return 'they do something else to the page, or need it at another scale';
    if (Object.keys(kept.answers.answers).length === 0) return undefined;
    const change = await job.guard((await sitesOf(request, job)).firstChange(kept.answers));
    // Even a GET can leave a trace on a site.
    if (change) await runBefore([scene], job);
    return change;
  }

  private replaying(job: Job): OpenPass {
    const { log, warnings } = this.kept!;
    job.log("Using the page's frames from the last time");
    for (const { code, message } of warnings) job.warn(code, message);
    return () => Promise.resolve(log.replay().page);
  }

  private async newLog(): Promise<PageLog> {
    this.kept = undefined;
    await this.storage?.end();
    this.storage = this.job.attempt();
    const mostBytes = Math.min(ROOM.bytes, freeBytesIn(tmpdir()) * ROOM.shareOfFree);
    return new PageLog(new ImageFile(this.storage.stack), mostBytes);
  }
}

/** Of all but the steps and the looks. */
function pageRecipeOf(scene: Request, capture: PageOptions['capture'], files: ProjectFiles): Recipe {
  const { input, redact, server, before, typingSpeed, secrets } = scene;
  const ofPage = Object.entries(scene.settings).filter(([name]) => !NOT_OF_PAGE.has(name));
  const settings = { ...(Object.fromEntries(ofPage) as Settings), ...capture };
  const nothingElse = { outputs: [], setup: [], steps: [], looks: undefined, notices: [] };
  return recipeOf({ input, settings, redact, server, before, typingSpeed, secrets, ...nothingElse }, files);
}

/** Plays the steps against the log, which takes no pictures and little time. */
async function fits(log: PageLog, { request, options: { rate, takesOneFrame } }: Pages): Promise<boolean> {
  const [replay, job] = [log.replay(), new Job()];
  const { page } = replay;
  if (scaleFor(request.settings, page.viewport) !== page.scale) return false;
  try {
    const options = { rate, takesOneFrame, isShared: true };
    const frames = (await Player.open(() => Promise.resolve(page), request, job, options)).rest();
    while (!(await frames.next()).done);
    return replay.hasFitted();
  } catch {
    return false;
  } finally {
    await job.end();
  }
}

/** A page that needs a second pass has been listening to a server, which may say something else the next time. */
function noting(open: OpenPass, log: PageLog): OpenPass {
  return async (pass) => {
    log.isWhole &&= !pass.isRepeat;
    const page = await open(pass);
    return log.isWhole ? log.noting(page) : page;
  };
}

/** The answers that can be asked for again, or in words why they cannot. */
async function answersIn(notes: AnswerNotes, request: Request, job: Job): Promise<StoredAnswers | string> {
  const sites = await sitesOf(request, job);
  const { answers, doubt } = await job.guard(sites.findingsOf(notes));
  return doubt ?? sites.toStore(answers);
}

function sitesOf(request: Request, job: Job): Promise<Sites> {
  // Nothing of this is written to disk, so it needs no digest that hides secrets.
  return Sites.of(request, (text) => text, job);
}
