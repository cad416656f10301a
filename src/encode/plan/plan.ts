import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { perSecond, type Rate } from '../../system/rate.js';
import { isGif } from '../containers.js';
import { findFfmpeg } from '../ffmpeg/find.js';
import { identityOf } from '../files/destination.js';
import { GIF_RATE_LIMIT } from '../gif/timeline.js';
import type { EncodingPlan, EncodingRequest, Output } from '../types.js';
import { refuseUnusable } from './applicability.js';
import { hasSound, planAudio } from './audio.js';
import { chooseFormat } from './choose-format.js';
import { planOutputs } from './outputs.js';
import { tryUserOptions } from './try-user-options.js';

/** Decides how each output is written. It runs before a browser starts, so that impossible options fail early. */
export async function planEncoding(request: EncodingRequest, job: Job): Promise<EncodingPlan> {
  if (request.outputs.length === 0) throw new UsageError('Name at least one output, such as out.mp4.');
  const formats = request.outputs.map((given) => chooseFormat(given, request));
  refuseUnusable(formats, request);
  const ffmpeg = await findFfmpeg(request.ffmpegPath, job.signal);
  job.log(`Using ffmpeg ${ffmpeg.version} at ${ffmpeg.path}`);
  const outputs = formats.flatMap((format) => planOutputs(format, request, ffmpeg, job));
  refuseDuplicates(outputs);
  const plan: EncodingPlan = {
    rate: captureRate(request.rate, outputs, job),
    needsAlpha: request.alpha || request.splitAlpha,
    ffmpeg: ffmpeg.path,
    outputs,
    audio: await planAudio(request, outputs, ffmpeg.path, job),
    hasSound: hasSound(request),
  };
  await tryUserOptions(plan, job);
  return plan;
}

function refuseDuplicates(outputs: Output[]): void {
  const seen = new Map<string, string>();
  for (const { destination } of outputs) {
    const identity = identityOf(destination.path);
    const earlier = seen.get(identity);
    if (earlier !== undefined) {
      const again = earlier === destination.given ? '' : `, also as "${destination.given}"`;
      throw new UsageError(`The output "${earlier}" is named twice${again}. Give each output its own name.`);
    }
    seen.set(identity, destination.given);
  }
}

function captureRate(rate: Rate, outputs: Output[], job: Job): Rate {
  const gifs = outputs.filter(({ container }) => isGif(container));
  if (perSecond(rate) <= GIF_RATE_LIMIT) return rate;
  for (const { destination } of gifs) {
    job.warn(
      'quality-lowered',
      `"${destination.given}" is lowered to ${GIF_RATE_LIMIT} fps, because browsers slow down a faster GIF.`,
    );
  }
  return gifs.length === outputs.length ? { numerator: GIF_RATE_LIMIT, denominator: 1 } : rate;
}
