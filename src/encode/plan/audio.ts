import { realpath, stat } from 'node:fs/promises';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { fileUrl } from '../ffmpeg/arguments.js';
import { reasonsIn, tryFfmpeg } from '../ffmpeg/process.js';
import { identityOf } from '../files/destination.js';
import { NO_SOUND } from '../sound/decode.js';
import type { EncodingPlan, EncodingRequest, Output } from '../types.js';

export async function planAudio(
  { audio, start }: EncodingRequest,
  outputs: Output[],
  ffmpeg: string,
  job: Job,
): Promise<EncodingPlan['audio']> {
  if (audio === undefined) return undefined;
  const refusal = (problem: string): UsageError => new UsageError(`--audio "${audio}" ${problem}.`);
  const stats = await stat(audio).catch(() => undefined);
  if (!stats?.isFile())
    throw refusal(`${stats ? 'is not a file' : 'was not found'}. Give the path of a sound file`);
  const file = await realpath(audio);
  if (outputs.some(({ destination }) => identityOf(destination.path) === identityOf(file))) {
    throw refusal('is also an output. Write to another name');
  }
  const args = ['-i', fileUrl(file), '-map', '0:a:0', '-t', '0.1', '-f', 'null', '-'];
  const { succeeded, log } = await tryFfmpeg(job, ffmpeg, args);
  if (succeeded) return { file, from: start };
  const problem = NO_SOUND.test(log) ? 'has no sound' : `cannot be read by ffmpeg (${reasonsIn(log)})`;
  throw refusal(`${problem}. Give a sound file, such as WAV or MP3`);
}
