import { realpath } from 'node:fs/promises';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { identityOf } from '../files/destination.js';
import { measureSound } from '../sound/measure.js';
import type { EncodingPlan, EncodingRequest, Output } from '../types.js';

const TRIED_SECONDS = 0.1;

export function hasSound({ audio, pageAudio, hasSpeech = false }: EncodingRequest): boolean {
  return audio !== undefined || pageAudio || hasSpeech;
}

export async function planAudio(
  { audio, start }: EncodingRequest,
  outputs: Output[],
  ffmpeg: string,
  job: Job,
): Promise<EncodingPlan['audio']> {
  if (audio === undefined) return undefined;
  const refusal = (problem: string): UsageError => new UsageError(`--audio "${audio.file}" ${problem}.`);
  const file = await realpath(audio.file).catch(() => audio.file);
  if (outputs.some(({ destination }) => identityOf(destination.path) === identityOf(file))) {
    throw refusal('is also an output. Write to another name');
  }
  const measured = await measureSound(job, ffmpeg, file, TRIED_SECONDS);
  if ('problem' in measured) throw refusal(`${measured.problem}. Give a sound file, such as WAV or MP3`);
  return { ...audio, file, from: start };
}
