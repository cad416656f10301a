import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { CapturedFrame } from '../record/frame-loop.js';
import { openerForFrames } from '../record/frames.js';
import { oncePerImage, openImage } from '../record/pictures.js';
import { play } from '../record/play.js';
import type { Request } from '../record/request.js';
import { messageOf } from '../system/errors.js';
import { Job } from '../system/job.js';
import { temporaryFolder } from '../system/temporary.js';
import type { SceneState } from './scrubber/state.js';
import type { Content } from './server.js';

/** A scene's frames as they come. Steps need real input, so they are played in a driven browser and not in the user's. */
export class PlayedScene {
  /** Its warnings, and why it stopped if it did. */
  readonly notes: string[] = [];
  /** Each frame's picture. Frames that are alike share one. */
  private readonly files: string[] = [];
  private readonly starts: number[] = [];
  private readonly steps: SceneState['steps'] = [];
  private readonly format: 'png' | 'jpeg';
  private expectedFrames = 0;
  private isDone = false;

  /** Starts to play. The pictures last as long as `owner`. */
  constructor(request: Request, owner: Job) {
    this.format = request.settings.alpha ? 'png' : 'jpeg';
    const folder = temporaryFolder(owner.stack);
    const job = new Job({
      signal: owner.signal,
      onWarning: ({ message }) => this.notes.push(message),
      onLog: (message) => owner.log(message),
      onFile: (path) => owner.uses(path),
    });
    owner.stack.defer(() => job.end());
    void job
      .guard(this.play(request, folder, job))
      .catch((error: unknown) => this.notes.push(messageOf(error)))
      .finally(() => ((this.isDone = true), job.end()));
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

  private async play(given: Request, folder: string, job: Job): Promise<void> {
    // The scrubber chooses the start.
    const { start = 0, duration, speed, fps } = given.settings;
    const settings = {
      ...given.settings,
      start: undefined,
      duration: duration && duration + start / speed,
      verify: false,
    };
    const request = { ...given, settings };
    const save = oncePerImage(async (image) => {
      const [file, picture] = [join(folder, String(this.files.length)), await openImage(image)];
      const options = { quality: 92, chromaSubsampling: '4:4:4' };
      await writeFile(file, await (this.format === 'png' ? picture.png() : picture.jpeg(options)).toBuffer());
      return file;
    });
    const page = await (await openerForFrames(request, job, {})).open(job);
    let began: number | undefined;
    await play(page, request, fps, {
      add: async ({ image, total }: CapturedFrame) => {
        this.files.push(await save(image));
        this.starts.push((page.time - (began ??= page.time)) / 1000);
        this.expectedFrames = total;
      },
      onStep: (label, frame) => this.steps.push({ label: label.slice(0, 200), frame }),
    });
  }
}
