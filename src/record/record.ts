import { join } from 'node:path';
import { planEncoding, startEncoder, type Encoder, type EncodingPlan } from '../encode/index.js';
import type { BrowserName } from '../options/running.js';
import { resolveInput, type Input } from '../proxy/index.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond } from '../system/rate.js';
import type { Footage } from './footage.js';
import { prepare, proxyFor, withFixedDate } from './open-stage.js';
import { refuseToOverwrite } from './overwrite.js';
import { jobFor, type Callbacks, type Request } from './request.js';
import type { Shot } from './shoot.js';
import { Verifier, type Verification } from './verify/verifier.js';
import { withWorkers } from './workers/share.js';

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
  /** With `verify`. A difference is a result, and the last of the warnings. */
  verification?: Verification;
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
    await proxyFor(input, undefined, settings, job);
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
  const given = request.settings;
  const verifier = given.verify ? new Verifier() : undefined;
  const settings = { ...(verifier ? withFixedDate(given) : given), alpha: given.alpha || given.splitAlpha };
  await request.startServer?.(job);
  const input = await resolveInput(request.input, settings.root);
  const [plan, preparation] = await Promise.all([
    planFor(request, input, job),
    prepare(input, settings, job, verifier?.replay),
  ]);

  const draft = settings.draft && !settings.alpha && !plan.outputs.some(({ lossless }) => lossless);
  const resolved = { ...request, settings: { ...settings, draft } };
  const onShot = async (shot: Shot): Promise<void> => {
    await verifier?.remember(shot);
    onProgress?.({ frames: shot.index + 1, total: shot.total });
  };
  const { encoder, frames } = await withWorkers(preparation, resolved, plan.rate, job, (...args) =>
    encode(plan, onShot, ...args),
  );
  const verification = await verifier?.verify(preparation, resolved, plan.rate, job, onProgress);
  job.signal.throwIfAborted();

  const screenshots = (await request.script?.commit()) ?? [];
  const outputs = [...(await encoder.commit()), ...screenshots];
  const { browser } = preparation.programs;
  return {
    frames,
    fps: perSecond(plan.rate),
    duration: frameTime(frames, plan.rate),
    ...encoder.size,
    browser,
    outputs,
    warnings: verification?.problem ? [...job.warnings, verification.problem] : job.warnings,
    ...(verification && { verification }),
  };
}

async function encode(
  plan: EncodingPlan,
  onShot: (shot: Shot) => Promise<void>,
  footage: Footage,
  browsers: Job,
  job: Job,
): Promise<{ encoder: Encoder; frames: number }> {
  let encoder: Encoder | undefined;
  for (let frames = 0; ;) {
    const { done, value } = await job.guard(footage.next());
    if (done) {
      await Promise.all([browsers.end(), encoder!.finish(value)]);
      return { encoder: encoder!, frames };
    }
    encoder ??= startEncoder(plan, value.image, job);
    await encoder.write(value.image.data);
    frames++;
    await onShot(value);
  }
}

async function planFor({ settings, outputs: given }: Request, input: Input, job: Job): Promise<EncodingPlan> {
  const outputs = given.length > 0 ? given : [join('recordings', `${input.name}.mp4`)];
  await refuseToOverwrite(outputs, [input.local?.file, settings.audio]);
  return planEncoding({ ...settings, outputs, rate: settings.fps, start: settings.start ?? 0 }, job);
}
