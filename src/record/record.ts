import { join } from 'node:path';
import {
  checkPage,
  HarWriter,
  PageOpener,
  Replay,
  resolveInput,
  type Input,
  type SharedByPages,
} from '../clocked-page/index.js';
import { copyAsKeyFrames, planEncoding, type EncodingPlan } from '../encode/index.js';
import type { BrowserName } from '../options/browsers.js';
import { expectedFrames, type Settings } from '../options/schema.js';
import type { Job } from '../system/job.js';
import { frameTime, perSecond } from '../system/rate.js';
import { FrameWriter } from './frame-writer.js';
import { refuseToOverwrite } from './overwrite.js';
import { pageSounds } from './page-sounds.js';
import { play } from './play.js';
import { jobFor, type Callbacks, type Request } from './request.js';
import { Verifier, type Verification } from './verify/verifier.js';
import { recordShared, type Capture } from './workers/share.js';
import { Stills } from './stills.js';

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
    await planFor(request, new Stills(request), input, job);
    await HarWriter.open(settings, job);
    await checkPage(input, settings, job);
  });
}

async function inJob<T>(request: Request, callbacks: Callbacks, work: (job: Job) => Promise<T>): Promise<T> {
  const job = jobFor(callbacks, request);
  try {
    return await job.guard(work(job));
  } finally {
    await job.end();
  }
}

async function recordIn(job: Job, request: Request, { onProgress }: Callbacks): Promise<RecordResult> {
  const { settings } = request;
  const stills = new Stills(request);
  const takesOneFrame = stills.isOnlyOutput && !stills.takesLast;
  if (takesOneFrame && settings.duration !== undefined)
    job.warn(
      'option-ignored',
      `"${stills.paths[0]}" is one picture, so --duration has no effect. For every frame, name it like frames/%04d.png.`,
    );
  const verifier = settings.verify ? new Verifier(takesOneFrame) : undefined;
  await request.startServer?.(job);
  const input = await resolveInput(request.input, settings.root);
  const harWriter = await HarWriter.open(settings, job);
  const planning = planFor(request, stills, input, job);
  const [plan, opener] = await Promise.all([
    planning,
    PageOpener.prepare(input, settings, job, {
      replay: verifier && new Replay(job.stack),
      harWriter,
      copyVideo: stills.isOnlyOutput ? undefined : videoCopier(planning, settings, job),
    }),
  ]);
  const rate = plan?.rate ?? settings.fps;
  opener.prefersShell = takesOneFrame;
  opener.mayBeLossy =
    settings.draft &&
    !settings.alpha &&
    stills.paths.length === 0 &&
    !plan!.outputs.some(({ lossless }) => lossless);

  const encode = async (capture: Capture, owner: Job): Promise<FrameWriter> => {
    const writer = new FrameWriter(plan, takesOneFrame, owner, async (frame) => {
      stills.add(frame);
      await verifier?.remember(frame);
      onProgress?.({
        frames: frame.index + 1,
        total: frame.total,
        ...(frame.isEstimate && { isEstimate: true }),
      });
    });
    const browsers = owner.part();
    const sounds = await owner.guard(capture(writer, browsers));
    await Promise.all([browsers.end(), writer.finish(sounds)]);
    return writer;
  };
  const captureAlone: Capture = async (sink, browser) =>
    pageSounds(await play(await opener.open(browser), request, rate, sink), settings);
  const { encoder, frames, screenshots } =
    (plan && (await recordShared(opener, request, rate, job, encode))) ?? (await encode(captureAlone, job));
  if (harWriter) harWriter.isPaused = true;
  const verification = await verifier?.verify(opener, request, rate, job, onProgress);
  job.signal.throwIfAborted();

  await stills.keepIn(screenshots);
  const { width, height } = encoder?.size ?? stills.frame!.image;
  const others = [...(await screenshots.commit()), ...(harWriter ? [await harWriter.commit()] : [])];
  return {
    frames: plan ? frames : 1,
    fps: perSecond(rate),
    duration: frameTime(plan ? frames : 1, rate),
    width,
    height,
    browser: opener.programs.browser,
    outputs: [...((await encoder?.commit()) ?? []), ...others],
    warnings: [
      ...job.warnings.map(({ message }) => message),
      ...(verification?.problem ? [verification.problem] : []),
    ],
    ...(verification && { verification }),
  };
}

/** Only on Linux do Chrome and Firefox decode the copy. The page is loading meanwhile, within its own --timeout. */
function videoCopier(
  planning: Promise<EncodingPlan | undefined>,
  settings: Settings,
  job: Job,
): SharedByPages['copyVideo'] {
  if (process.platform !== 'linux' || settings.grid || settings.browser === 'webkit') return undefined;
  const limits = { seeks: expectedFrames(settings), timeoutMs: settings.timeout * 500 };
  return async (file, copy) =>
    copyAsKeyFrames(file, copy, { ...limits, ffmpeg: (await planning)!.ffmpeg }, job);
}

async function planFor(
  { settings, outputs: given }: Request,
  stills: Stills,
  input: Input,
  job: Job,
): Promise<EncodingPlan | undefined> {
  const outputs = given.length > 0 ? given : [join('recordings', `${input.name}.mp4`)];
  await refuseToOverwrite(outputs, [input.local?.file, settings.audio]);
  if (settings.saveHar) await refuseToOverwrite([settings.saveHar], [settings.storageState]);
  if (stills.isOnlyOutput) return undefined;
  return planEncoding(
    {
      ...settings,
      outputs: outputs.filter((path) => !stills.paths.includes(path)),
      rate: settings.fps,
      start: settings.start ?? 0,
    },
    job,
  );
}
