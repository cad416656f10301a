import { stat } from 'node:fs/promises';
import { finished } from 'node:stream/promises';
import type { Job } from '../../system/job.js';
import { fileUrl } from '../ffmpeg/arguments.js';
import { outcomeOf, reasonsIn, startFfmpeg } from '../ffmpeg/process.js';
import { NO_SOUND, RESAMPLE, SAMPLE_RATE } from './decode.js';

/** `problem` completes "The file …". */
export type Measured = { seconds: number; isSilent: boolean } | { problem: string };

/** Decodes the file, because the length in its header may be a guess. */
export async function measureSound(
  job: Job,
  ffmpeg: string,
  file: string,
  mostSeconds?: number,
): Promise<Measured> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile()) return { problem: stats ? 'is not a file' : 'was not found' };
  const child = startFfmpeg(job, ffmpeg, [
    ...['-i', fileUrl(file), '-map', '0:a:0', '-af', RESAMPLE],
    ...(mostSeconds === undefined ? [] : ['-t', String(mostSeconds)]),
    ...['-ac', '1', '-f', 's16le', '-'],
  ]);
  let [bytes, isSilent] = [0, true];
  child.stdout.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    isSilent &&= chunk.every((byte) => byte === 0);
  });
  await job.guard(finished(child.stdout));
  const { succeeded, log } = await outcomeOf(job, child);
  if (succeeded && bytes > 0) return { seconds: bytes / 2 / SAMPLE_RATE, isSilent };
  const reasons = reasonsIn(log.replaceAll(`${fileUrl(file)}: `, ''));
  return {
    problem: succeeded || NO_SOUND.test(log) ? 'has no sound' : `cannot be read by ffmpeg (${reasons})`,
  };
}
