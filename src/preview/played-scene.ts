import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { composed } from '../compose/index.js';
import type { Caller } from '../play/caller.js';
import { cardPagesFor } from '../play/card-pages.js';
import { Player } from '../play/player.js';
import type { Request } from '../play/request.js';
import { inRun, type Run } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import { messageOf } from '../system/errors.js';
import { oncePerImage, openImage } from '../system/images.js';
import type { Job } from '../system/job.js';
import { temporaryFolder } from '../system/temporary.js';
import type { SceneState } from './scrubber/state.js';
import type { Content } from './server.js';

/** A scene's frames as they come. Steps need real input, so they are played in a driven browser and not in the user's. */
export class PlayedScene {
  /** Its warnings, and why it stopped if it did. */
  readonly notes: string[] = [];
  /** What a step has been waiting for, while it still does. */
  waiting: string | undefined;
  /** Each frame's picture. Frames that are alike share one. */
  private readonly files: string[] = [];
  private readonly starts: number[] = [];
  private steps: SceneState['steps'] = [];
  private readonly format: 'png' | 'jpeg';
  private expectedFrames = 0;
  private isDone = false;

  /** Starts to play. The pictures last as long as `owner`. */
  constructor(given: Request, owner: Job) {
    this.format = given.settings.alpha ? 'png' : 'jpeg';
    const folder = temporaryFolder(owner.stack);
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
    const playing = inRun([request], caller, async (run) =>
      this.play(await new Speaker(request, run.job).withLines(), folder, run),
    )
      .catch((error: unknown) => this.notes.push(messageOf(error)))
      .finally(() => (this.isDone = true));
    owner.stack.defer(() => playing);
  }

  /** Undefined if it has failed before its first frame. */
  state(): SceneState | undefined {
    const { files, starts, steps, isDone, expectedFrames } = this;
    if (isDone && files.length === 0) return undefined;
    return { starts, total: isDone ? files.length : expectedFrames, steps, isDone };
  }

  async picture(frame: number): Promise<Content | undefined> {
    const file = this.files[frame];
    return file === undefined ? undefined : { type: `image/${this.format}`, body: await readFile(file) };
  }

  private async play(request: Request, folder: string, run: Run): Promise<void> {
    const save = oncePerImage(async (image) => {
      const [file, picture] = [join(folder, String(this.files.length)), await openImage(image)];
      const options = { quality: 92, chromaSubsampling: '4:4:4' };
      await writeFile(file, await (this.format === 'png' ? picture.png() : picture.jpeg(options)).toBuffer());
      return file;
    });
    const opener = await run.openerFor(request);
    const player = await Player.open((pass) => opener.open(run.job, pass), request, run.job);
    let began: number | undefined;
    for await (const frame of composed(player.rest(), request, run.job, cardPagesFor(request, run))) {
      if (frame.screenshot) continue;
      const { page, transcript } = player.current;
      this.steps = transcript.stepStarts;
      this.files.push(await save(frame.picture.image));
      this.starts.push((page.time - (began ??= page.time)) / 1000);
      this.expectedFrames = frame.total;
    }
  }
}
