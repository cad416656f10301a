import { recordRequest, type RecordResult } from '../record/record.js';
import { UsageError } from '../system/errors.js';
import { ScenePlayer, StepError } from './player.js';
import { FROM_CODE, looksOf, readSceneOptions, sceneRequest } from './request.js';
import type { SceneSettings } from './settings.js';
import type { ReadStep } from './steps/read.js';
import type { OpenOptions } from './types.js';

/** Runs a recording in the background, and has it wait for its steps. */
export class LiveRecording {
  private readonly stop = new AbortController();
  private readonly player = deferred<ScenePlayer>();
  private readonly lastStep = deferred<void>();
  private readonly result: Promise<RecordResult>;
  /** For the second run of `verify`. */
  private readonly performed: ReadStep[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private endedBy: 'finish' | 'close' | undefined;

  /** Resolves once the page is ready for its first step. */
  static async start(options: OpenOptions): Promise<LiveRecording> {
    const refused = ['steps', 'workers'].find((key) => Reflect.get(options ?? {}, key) !== undefined);
    if (refused)
      throw new UsageError(
        `open() takes no ${refused}, because its one browser follows your calls. Use record().`,
      );
    const scene = await readSceneOptions(options);
    const recording = new LiveRecording(options, scene);
    await Promise.race([recording.player.promise, recording.result]);
    // Only included files have any.
    for (const step of scene.steps)
      await recording
        .perform(step)
        .catch(async (error: Error) => (await recording.close(), Promise.reject(error)));
    return recording;
  }

  private constructor(options: OpenOptions, scene: SceneSettings) {
    const request = sceneRequest({ ...options, workers: 1 }, [], scene, FROM_CODE);
    const { settings } = request;
    let isFirstRun = true;
    request.hasSteps = true;
    request.playScene = async (loop) => {
      // No step is known yet, so any may draw over the page.
      const looks = looksOf(
        scene,
        settings,
        options.cursor === undefined ? 'oncePointed' : scene.cursor,
        false,
      );
      const player = await ScenePlayer.setUp(loop, scene, settings, looks, FROM_CODE);
      loop.playsOn = true;
      await player.start(true);
      if (!isFirstRun) return player.performAll(this.performed);
      isFirstRun = false;
      this.player.resolve(player);
      await this.lastStep.promise;
      await player.performAll([]);
    };
    const signal = AbortSignal.any([this.stop.signal, ...(options.signal ? [options.signal] : [])]);
    this.result = recordRequest(request, { ...options, signal });
    // A fault between two calls is reported by the next.
    this.result.catch(() => {});
  }

  perform(step: ReadStep): Promise<unknown> {
    if (this.endedBy) return Promise.reject(new UsageError(`The page has been closed by ${this.endedBy}().`));
    const performing = this.queue.then(async () => {
      const value = await (await this.player.promise).perform(step);
      this.performed.push(step);
      return value;
    });
    // The caller may catch a step's own failure and go on. Any other ends the recording.
    const outcome = performing.catch((error: unknown) => {
      if (error instanceof StepError) throw error;
      this.lastStep.reject(error);
      return this.result;
    });
    this.queue = outcome.catch((error: unknown) => {
      if (!(error instanceof StepError)) throw error;
    });
    this.queue.catch(() => {});
    return outcome;
  }

  finish(): Promise<RecordResult> {
    if (this.endedBy === 'close')
      return Promise.reject(new UsageError('The page has been closed by close().'));
    this.endedBy = 'finish';
    this.queue.then(() => this.lastStep.resolve(), this.lastStep.reject);
    return this.result;
  }

  async close(): Promise<void> {
    if (this.endedBy !== 'finish') this.stop.abort();
    this.endedBy ??= 'close';
    await this.result.catch(() => {});
  }
}

function deferred<Value>(): {
  promise: Promise<Value>;
  resolve: (value: Value) => void;
  reject: (error: unknown) => void;
} {
  let settlers!: { resolve: (value: Value) => void; reject: (error: unknown) => void };
  const promise = new Promise<Value>((resolve, reject) => (settlers = { resolve, reject }));
  promise.catch(() => {});
  return { promise, ...settlers };
}
