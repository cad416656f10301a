import { join } from 'node:path';
import { planEncoding, startEncoder, type Encoder, type EncodingPlan } from '../encode/index.js';
import type { BrowserName } from '../options/running.js';
import { resolveInput, startProxy, type Input } from '../proxy/index.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond } from '../system/rate.js';
import { openStage, prepare } from './open-stage.js';
import { refuseToOverwrite } from './overwrite.js';
import { pageSounds } from './page-sounds.js';
import { jobFor, type Callbacks, type Request } from './request.js';
import { shoot } from './shoot.js';
import { browserOptions } from './viewport.js';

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

export function recordRequest(request: Request, callbacks: Callbacks): Promise<RecordResult> {
  return inJob(request, callbacks, (job) => recordIn(job, request, callbacks));
}

/** Makes every check that needs neither a browser nor a scene's server. */
export function checkRequest(request: Request, callbacks: Callbacks): Promise<void> {
  return inJob(request, callbacks, async (job) => {
    const { settings } = request;
    const input = await resolveInput(request.input, settings.root);
    await planFor(request, input, job);
    browserOptions(settings, await startProxy(input, settings, job));
  });
}

async function inJob<T>(
  { settings }: Request,
  callbacks: Callbacks,
  work: (job: Job) => Promise<T>,
): Promise<T> {
  const job = jobFor(callbacks, settings);
  try {
    return await job.guard(work(job));
  } finally {
    await job.end();
  }
}

async function recordIn(job: Job, request: Request, { onProgress }: Callbacks): Promise<RecordResult> {
  const settings = { ...request.settings, alpha: request.settings.alpha || request.settings.splitAlpha };
  await request.startServer?.(job);
  const input = await resolveInput(request.input, settings.root);
  const [plan, preparation] = await Promise.all([
    planFor(request, input, job),
    prepare(input, settings, job),
  ]);

  const stage = await openStage(preparation, settings, job);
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

  const screenshots = (await request.script?.commit()) ?? [];
  const outputs = [...(await encoder!.commit()), ...screenshots];
  const { browser } = preparation.programs;
  return {
    frames,
    fps: perSecond(plan.rate),
    duration,
    ...encoder!.size,
    browser,
    outputs,
    warnings: job.warnings,
  };
}

async function planFor({ settings, outputs: given }: Request, input: Input, job: Job): Promise<EncodingPlan> {
  const outputs = given.length > 0 ? given : [join('recordings', `${input.name}.mp4`)];
  await refuseToOverwrite(outputs, [input.local?.file, settings.audio]);
  return planEncoding(
    { ...settings, outputs, rate: settings.fps, start: settings.start ?? 0, draft: false },
    job,
  );
}
