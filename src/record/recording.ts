import { join } from 'node:path';
import { resolveInput, type Input, type PageOpener, type PageOptions } from '../clocked-page/index.js';
import {
  checkDestination,
  copyAsKeyFrames,
  isSubtitles,
  planEncoding,
  type EncodingPlan,
} from '../encode/index.js';
import type { BrowserName } from '../options/browsers.js';
import { expectedFrames } from '../options/schema.js';
import { cardPagesFor } from '../play/card-pages.js';
import { Player, type OpenPass } from '../play/player.js';
import type { PageFrame } from '../play/page-frames.js';
import type { PlayOptions } from '../play/playthrough.js';
import type { Request } from '../play/request.js';
import type { Run } from '../play/run.js';
import { hasLines, lineFiles, Speaker } from '../play/speech/speaker.js';
import type { ReadStep } from '../play/steps/index.js';
import type { TimelineEntry } from '../play/transcript.js';
import type { Size } from '../system/boxes.js';
import { toPng } from '../system/images.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond, type Rate } from '../system/rate.js';
import { timeLimitsFor } from '../system/time-limits.js';
import type { Warning } from '../system/warnings.js';
import { Film } from './film.js';
import { FilmWriter } from './film-writer.js';
import { refuseToOverwrite } from './overwrite.js';
import { publicTimeline, type Played } from './played.js';
import type { Stills } from './stills.js';
import { subtitleFiles } from './subtitles/files.js';
import { Verifier, type Verification } from './verify/verifier.js';

export interface RecordResult {
  frames: number;
  fps: number;
  /** In seconds. */
  duration: number;
  width: number;
  height: number;
  browser: BrowserName;
  /** A video whose canvas gives it another size than the first has its own `width` and `height`. */
  outputs: Array<{ path: string; bytes: number; width?: number; height?: number }>;
  /** The steps, captions, chapters and spoken lines, in the order in which they begin. */
  timeline: TimelineEntry[];
  warnings: string[];
  /** The same warnings, each with the code that `allow` takes. */
  warningDetails: Warning[];
  /** With `verify`. A difference is a result, and the last of the warnings. */
  verification?: Verification;
}

/** A run that writes files. It opens pages to suit the outputs, and commits what a `FilmWriter` has made. */
export class Recording {
  private readonly rate: Rate;
  private readonly verifier: Verifier | undefined;

  static async prepare(run: Run, request: Request, stills: Stills): Promise<Recording> {
    if (stills.takesOneFrame && request.settings.duration !== undefined)
      run.job.warn(
        'option-ignored',
        `"${stills.paths[0]}" is one picture, so --duration has no effect. For every frame, name it like frames/%04d.png.`,
      );
    const input = await resolveInput(request.input, request.settings.root);
    const [plan, opener] = await Promise.all([
      planFor(request, input, stills, run.job),
      run.openerFor(request, { input }),
    ]);
    return new Recording(run, await new Speaker(request, run.job).withLines(), opener, stills, plan);
  }

  private constructor(
    readonly run: Run,
    readonly request: Request,
    readonly opener: PageOpener,
    private readonly stills: Stills,
    /** Undefined if there is no video to write. */
    readonly plan: EncodingPlan | undefined,
  ) {
    this.rate = plan?.rate ?? request.settings.fps;
    this.verifier = request.settings.verify ? new Verifier(opener) : undefined;
  }

  /** Opens a page, which closes when `job` ends. */
  async play(
    job: Job,
    options: PageOptions & Pick<PlayOptions, 'beforeTick' | 'isShared'> = {},
  ): Promise<Player> {
    const { request, stills, plan, rate, opener } = this;
    const { draft, alpha } = request.settings;
    const { takesOneFrame } = stills;
    const isExact = alpha || stills.paths.length > 0 || plan?.outputs.some(({ lossless }) => lossless);
    const own = {
      harWriter: this.run.harWriter,
      copyVideo: this.videoCopier(),
      capture: { prefersShell: takesOneFrame, mayBeLossy: draft && !isExact },
      ...options,
    };
    const timing = {
      rate,
      takesOneFrame,
      beforeTick: options.beforeTick,
      onTiming: this.run.caller.onTiming,
      isShared: options.isShared,
      onKept: options.isRepeat ? undefined : (frame: PageFrame) => this.reportProgress(frame),
    };
    const open: OpenPass = (pass) => opener.open(job, { ...own, ...pass });
    const { verify, saveHar, pageAudio } = request.settings;
    // Each of these needs more of a page than its pictures.
    const keeper = verify || saveHar || pageAudio || options.isShared ? undefined : this.run.caller.keeper;
    const kept = await keeper?.openerFor({
      request,
      opener,
      open,
      capture: own.capture,
      options: timing,
      job,
    });
    return Player.open(kept?.open ?? open, request, job, timing);
  }

  /** What it has written is dropped if `job` ends before the commit. */
  newWriter(job: Job): FilmWriter {
    const { run, request, plan, stills, rate } = this;
    const films = Film.allOf(request, plan, stills.paths, cardPagesFor(request, run, rate), job);
    return new FilmWriter(request, films, job, async (frame, images) => {
      const { index } = frame;
      for (const [place, film] of films.entries()) stills.add(index, film.stills, images[place]!);
      await this.verifier?.remember(index, images[0]!);
      // A cropped frame was counted when it was taken.
      if (!request.crop) this.reportProgress(frame);
    });
  }

  reportProgress({ index, total, isEstimate }: PageFrame): void {
    this.run.caller.onProgress?.({ frames: index + 1, total, ...(isEstimate && { isEstimate }) });
  }

  /** After the last frame, closes the pages of `pages` while the film is finished. */
  async finish(writer: FilmWriter, pages: Job, played: Played): Promise<void> {
    // A card's own page needs a browser until its last frame is written.
    const { run } = this;
    const closing = Promise.all([pages.end(), writer.written()]).then(() =>
      Promise.all([this.verifier ? undefined : run.releaseBrowsers(), run.caller.keeper?.finish(run.job)]),
    );
    await Promise.all([closing, writer.finish(played)]);
  }

  /** Verifies a finished film if that was asked for, and puts all files in place. `performed` came from `open()`. */
  async commit(
    { encoders, films, frames, screenshots, timeline, size }: FilmWriter,
    performed: ReadStep[] = [],
  ): Promise<RecordResult> {
    const { run, stills, rate } = this;
    const verification = await this.verifier?.verify(
      (job, options) => this.play(job, options),
      performed,
      run,
    );
    for (const path of stills.paths) screenshots.set(path, await toPng(stills.images.get(path)!));
    const subtitles = subtitleFiles(this.request.outputs.filter(isSubtitles), timeline, run.job);
    if (subtitles.length === 0) this.warnIfUnheard(timeline);
    const others = await run.stageFiles(new Map([...subtitles, ...screenshots]));
    const length = this.plan || subtitles.length > 0 ? frames : 1;
    const encoder = films.find(({ plan }) => plan?.outputs.includes(this.plan!.outputs[0]!))?.encoder;
    const videos = encoders.flatMap((each) => (each === encoder ? [] : each.finished));
    const { width, height } = encoder?.size ?? stills.images.get(stills.paths[0]!) ?? size!;
    const ownSize = (path: string): Size | undefined => {
      const own = encoders.find(({ finished }) => finished.some(({ given }) => given === path))?.size;
      return own?.width === width && own.height === height ? undefined : own;
    };
    const written = await run.commit([...(encoder?.finished ?? []), ...videos, ...others]);
    const { warnings } = run.job;
    if (verification?.problem) warnings.push({ code: 'verify-failed', message: verification.problem });
    return {
      frames: length,
      fps: perSecond(rate),
      duration: frameTime(length, rate),
      width,
      height,
      browser: this.opener.programs.browser,
      outputs: written.map((output) => ({ ...output, ...ownSize(output.path) })),
      timeline: publicTimeline(timeline, this.request.secrets, run.caller.redact),
      warnings: warnings.map(({ message }) => message),
      warningDetails: warnings,
      ...(verification && { verification }),
    };
  }

  private warnIfUnheard(timeline: TimelineEntry[]): void {
    const isMute = this.plan?.outputs.every(({ audioEncoder }) => audioEncoder === undefined);
    if (isMute && timeline.some(({ kind }) => kind === 'say'))
      this.run.job.warn(
        'missing-sound',
        'The film waits for its "say" steps, but no output holds sound. Add one such as .mp4, or show the words with "caption".',
      );
  }

  /** Browsers decode the copy only on Linux, and a Grid's nodes may run anything. */
  private videoCopier(): PageOptions['copyVideo'] {
    const [{ plan }, { settings }] = [this, this.request];
    if (!plan || process.platform !== 'linux' || settings.grid || this.opener.quirks.cannotPlayVideoCopies)
      return undefined;
    const limits = {
      seeks: expectedFrames(settings),
      timeoutMs: timeLimitsFor(settings.timeout).videoCopyMs,
    };
    return (file, copy) => copyAsKeyFrames(file, copy, { ...limits, ffmpeg: plan.ffmpeg }, this.run.job);
  }
}

/** Checks the outputs. Undefined if none of them is a video. */
export async function planFor(
  request: Request,
  input: Input,
  stills: Stills,
  job: Job,
): Promise<EncodingPlan | undefined> {
  const { settings } = request;
  const all = request.outputs.length > 0 ? request.outputs : [join('recordings', `${input.name}.mp4`)];
  await refuseToOverwrite(all, [input.local?.file, settings.audio?.file, ...lineFiles(request)]);
  if (settings.saveHar) await refuseToOverwrite([settings.saveHar], [settings.storageState]);
  for (const path of all.filter(isSubtitles)) checkDestination(path, false);
  const outputs = all.filter((path) => !stills.paths.includes(path) && !isSubtitles(path));
  if (outputs.length === 0) return undefined;
  const { fps: rate, start = 0 } = settings;
  return planEncoding({ ...settings, outputs, rate, start, hasSpeech: hasLines(request) }, job);
}
