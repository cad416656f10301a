import { join } from 'node:path';
import { planEncoding, startEncoder, type Encoder } from '../encode/index.js';
import type { BrowserName } from '../options/running.js';
import { resolveInput } from '../proxy/index.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond } from '../system/rate.js';
import { openStage, prepare } from './open-stage.js';
import { refuseToOverwrite } from './overwrite.js';
import { pageSounds } from './page-sounds.js';
import { jobFor, readRequest, type Callbacks, type RecordOptions, type Request } from './request.js';
import { shoot } from './shoot.js';

export interface RecordResult {
  frames: number;
  fps: number;
  /** In seconds. */
  duration: number;
  width: number;
  height: number;
  browser: BrowserName;
  outputs: Array<{ path: string; bytes: number }>;
  warnings: string[];
}

/** Records a page or an SVG to one or more files, which appear only once they are complete. */
export async function record(options: RecordOptions): Promise<RecordResult> {
  const request = readRequest(options);
  const job = jobFor(options, request.settings);
  try {
    return await job.guard(recordIn(job, request, options));
  } finally {
    await job.end();
  }
}

async function recordIn(job: Job, request: Request, { onProgress }: Callbacks): Promise<RecordResult> {
  const { settings } = request;
  const input = await resolveInput(request.input, settings.root);
  const outputs = request.outputs.length > 0 ? request.outputs : [join('recordings', `${input.name}.mp4`)];
  await refuseToOverwrite(outputs, [input.local?.file, settings.audio]);
  const captured = { ...settings, alpha: settings.alpha || settings.splitAlpha };
  const [plan, preparation] = await Promise.all([
    planEncoding({ ...settings, outputs, rate: settings.fps, start: settings.start ?? 0, draft: false }, job),
    prepare(input, captured, job),
  ]);

  const stage = await openStage(preparation, captured, job);
  let encoder: Encoder | undefined;
  let frames = 0;
  let began: number | undefined;
  for await (const { image, total, pageTime } of shoot(stage, request, plan.rate)) {
    began ??= pageTime;
    encoder ??= startEncoder(plan, image, job);
    await encoder.write(image.data);
    frames++;
    onProgress?.({ frames, total });
  }
  const duration = frameTime(frames, plan.rate);
  const sounds = settings.pageAudio
    ? await pageSounds(stage, began ?? 0, duration, settings.speed)
    : undefined;
  await Promise.all([stage.job.end(), encoder!.finish(sounds)]);
  job.signal.throwIfAborted();

  return {
    frames,
    fps: perSecond(plan.rate),
    duration,
    ...encoder!.size,
    browser: preparation.programs.browser,
    outputs: await encoder!.commit(),
    warnings: job.warnings,
  };
}
