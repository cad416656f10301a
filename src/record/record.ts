import { join } from 'node:path';
import { checkPage, HarWriter, PageOpener, Replay, resolveInput, type Input } from '../clocked-page/index.js';
import { planEncoding, type EncodingPlan } from '../encode/index.js';
import type { BrowserName } from '../options/browsers.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond } from '../system/rate.js';
import { FrameWriter } from './frame-writer.js';
import { refuseToOverwrite } from './overwrite.js';
import { pageSounds } from './page-sounds.js';
import { play } from './play.js';
import { jobFor, type Callbacks, type Request } from './request.js';
import { Verifier, type Verification } from './verify/verifier.js';
import { recordShared, type Capture } from './workers/share.js';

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
    await HarWriter.open(settings, job);
    await checkPage(input, settings, job);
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
  const { settings } = request;
  const verifier = settings.verify ? new Verifier() : undefined;
  await request.startServer?.(job);
  const input = await resolveInput(request.input, settings.root);
  const harWriter = await HarWriter.open(settings, job);
  const [plan, opener] = await Promise.all([
    planFor(request, input, job),
    PageOpener.prepare(input, settings, job, { replay: verifier && new Replay(job.stack), harWriter }),
  ]);
  const { rate } = plan;
  opener.mayBeLossy = settings.draft && !settings.alpha && !plan.outputs.some(({ lossless }) => lossless);

  const encode = async (capture: Capture, owner: Job): Promise<FrameWriter> => {
    const writer = new FrameWriter(plan, owner, async (frame) => {
      await verifier?.remember(frame);
      onProgress?.({ frames: frame.index + 1, total: frame.total });
    });
    const browsers = owner.part();
    const sounds = await owner.guard(capture(writer, browsers));
    await Promise.all([browsers.end(), writer.finish(sounds)]);
    return writer;
  };
  const captureAlone: Capture = async (sink, browser) =>
    pageSounds(await play(await opener.open(browser), request, rate, sink), settings);
  const { encoder, frames, screenshots } =
    (await recordShared(opener, request, rate, job, encode)) ?? (await encode(captureAlone, job));
  if (harWriter) harWriter.isPaused = true;
  const verification = await verifier?.verify(opener, request, rate, job, onProgress);
  job.signal.throwIfAborted();

  const others = [...(await screenshots.commit()), ...(harWriter ? [await harWriter.commit()] : [])];
  return {
    frames,
    fps: perSecond(rate),
    duration: frameTime(frames, rate),
    ...encoder!.size,
    browser: opener.programs.browser,
    outputs: [...(await encoder!.commit()), ...others],
    warnings: verification?.problem ? [...job.warnings, verification.problem] : job.warnings,
    ...(verification && { verification }),
  };
}

async function planFor({ settings, outputs: given }: Request, input: Input, job: Job): Promise<EncodingPlan> {
  const outputs = given.length > 0 ? given : [join('recordings', `${input.name}.mp4`)];
  await refuseToOverwrite(outputs, [input.local?.file, settings.audio]);
  if (settings.saveHar) await refuseToOverwrite([settings.saveHar], [settings.storageState]);
  return planEncoding({ ...settings, outputs, rate: settings.fps, start: settings.start ?? 0 }, job);
}
