import type { KeptScene } from '../changes/kept-scene.js';
import { composed } from '../compose/index.js';
import type { Caller } from '../play/caller.js';
import { cardPagesFor } from '../play/card-pages.js';
import { Player, type OpenPass } from '../play/player.js';
import type { PageFrame } from '../play/page-frames.js';
import type { Request } from '../play/request.js';
import { inRun, type Run } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import { messageOf } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { FrameFiles } from './frame-files.js';
import type { SceneState } from './scrubber/state.js';
import type { Content } from './server.js';

/** A scene's frames as they come. Steps need real input, so they are played in a driven browser and not in the user's. */
export class PlayedScene {
  /** Its warnings, and why it stopped if it did. */
  readonly notes: string[] = [];
  /** Resolves once all frames are known from the last time, or else the browser is to play them. */
  readonly begun: Promise<unknown>;
  /** What a step has been waiting for, while it still does. */
  waiting: string | undefined;
  private readonly files: FrameFiles;
  private readonly starts: number[] = [];
  /** For each frame, the first that must be drawn for it. A card fades in from the frame before it. */
  private readonly needs: number[] = [];
  private steps: SceneState['steps'] = [];
  private began: number | undefined;
  private expectedFrames = 0;
  private isDone = false;

  /** Starts to play. The pictures last as long as `owner`. */
  constructor(
    given: Request,
    kept: KeptScene,
    /** The frame that was last asked for. */
    public wanted: number,
    owner: Job,
  ) {
    this.files = new FrameFiles(given.settings.alpha, owner.stack);
    // The scrubber chooses the start, and the server and `before` have been seen to.
    const { start = 0, duration, speed } = given.settings;
    const own = {
      start: undefined,
      duration: duration && duration + start / speed,
      strict: false,
      saveHar: undefined,
    };
    const request = {
      ...given,
      settings: { ...given.settings, ...own },
      // Cropped frames would come only after the last.
      crop: undefined,
      server: undefined,
      before: undefined,
      notices: [],
      leftOut: [],
    };
    if (given.crop) this.notes.push('The preview shows the whole page. The recording is cropped.');
    const caller: Caller = {
      signal: owner.signal,
      onWarning: ({ message }) => this.notes.push(message),
      onWaiting: (message) => ((this.waiting = message), owner.sayWaiting(message)),
      onLog: (message) => owner.log(message),
      onFile: (path) => owner.uses(path),
    };
    let begin = (): void => {};
    this.begun = new Promise<void>((resolve) => (begin = resolve));
    const playing = inRun([request], kept.callerFor(given, caller), async (run) =>
      this.play(await new Speaker(request, run.job).withLines(), run, begin),
    )
      .catch((error: unknown) => this.notes.push(messageOf(error)))
      .finally(() => ((this.isDone = true), this.files.end(), begin()));
    owner.stack.defer(() => playing);
  }

  /** Undefined if it has failed before its first frame. */
  state(): SceneState | undefined {
    const { starts, steps, isDone, expectedFrames } = this;
    if (isDone && starts.length === 0) return undefined;
    return { starts, total: isDone ? starts.length : expectedFrames, steps, isDone };
  }

  async picture(frame: number): Promise<Content | undefined> {
    return frame < this.starts.length ? this.files.read((this.wanted = frame)) : undefined;
  }

  private async play(request: Request, run: Run, begin: () => void): Promise<void> {
    const [opener, job, keeper] = [await run.openerFor(request), run.job.part(), run.caller.keeper!];
    const live: OpenPass = (pass) => opener.open(job, pass);
    const { open, isKept } = await keeper.openerFor({ request, opener, open: live, options: {}, job });
    if (!isKept) begin();
    const player = await Player.open(open, request, job);
    const frames = isKept
      ? player.rest()
      : composed(player.rest(), request, run.job, cardPagesFor(request, run));
    for await (const frame of frames) {
      if (frame.screenshot) continue;
      if (!isKept) await this.files.add(frame.index, frame.picture.image);
      this.note(frame, player);
    }
    if (!isKept) return job.end().then(() => keeper.finish(run.job));
    this.isDone = true;
    begin();
    while (this.files.count < this.starts.length)
      await this.drawKept(await Player.open(open, request, job), run);
  }

  private note({ index, total, cues }: PageFrame, { current: { page, transcript } }: Player): void {
    this.steps = transcript.stepStarts;
    this.starts.push((page.time - (this.began ??= page.time)) / 1000);
    this.needs.push(cues.card ? (this.needs.at(-1) ?? 0) : index);
    this.expectedFrames = total;
  }

  /** Draws from the wanted frame on, or else from the first that is missing. It ends early to go back. */
  private async drawKept(player: Player, run: Run): Promise<void> {
    const [{ files, needs }, { request }] = [this, player.current];
    const isWantedMissing = (): boolean => this.wanted < needs.length && !files.has(this.wanted);
    let from = needs[isWantedMissing() ? this.wanted : needs.findIndex((_, frame) => !files.has(frame))]!;
    const skips = ({ index, screenshot }: PageFrame): boolean => screenshot !== undefined || index < from;
    for await (const frame of composed(player.rest(), request, run.job, cardPagesFor(request, run), skips)) {
      run.job.signal.throwIfAborted();
      if (skips(frame)) continue;
      await files.add(frame.index, frame.picture.image);
      if (files.count === needs.length || (isWantedMissing() && this.wanted < frame.index)) return;
      if (isWantedMissing()) from = Math.max(from, needs[this.wanted]!);
    }
  }
}
