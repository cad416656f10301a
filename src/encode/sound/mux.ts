import { join } from 'node:path';
import { frameTime } from '../../system/rate.js';
import { containerOptions, fileUrl, toArguments } from '../ffmpeg/arguments.js';
import { runFfmpeg } from '../ffmpeg/process.js';
import type { Staged } from '../files/staging.js';
import type { Capture, FfmpegOption, Output } from '../types.js';
import { RAW_SOUND } from './decode.js';

const LOSSY_ENCODERS = ['aac', 'libopus', 'libvorbis'];
const BITRATE = { usual: 192_000, lowest: 32_000, shareOfLimit: 0.2 };

/** The `--ffmpeg-args` that are about sound or the container, and so still matter once the video is encoded. */
const FOR_MUXING =
  /^-(\w+:a(:0)?|a[bcfnqr]|acodec|aac_\w+|application|vbr|cutoff|sample_fmt|strict|f|t|to|fflags|bitexact|movflags|frag_\w+|brand|tag:v|\w+_timescale|timecode|write_\w+|use_editlist|(map_)?metadata(:.*)?|cluster_\w+|cues_to_front|reserve_index_space)$/;

/** Muxes the staged video with the raw `sound`, if the output has sound. Returns the resulting file. */
export async function addSound(
  { job, plan, frames }: Capture,
  { output, folder, file }: Staged,
  sound: string | undefined,
): Promise<string> {
  if (sound === undefined || output.audioEncoder === undefined) return file;
  const joined = join(folder, 'with-sound');
  const options = toArguments([
    ['-c:v', 'copy'],
    ...soundOptions(output, frameTime(frames, plan.rate)),
    ...containerOptions(output),
    ...output.userOptions.filter(([name]) => FOR_MUXING.test(name)),
  ]);
  const inputs = ['-i', fileUrl(file), ...RAW_SOUND, '-i', fileUrl(sound), '-map', '0:v', '-map', '1:a'];
  await runFfmpeg(job, plan.ffmpeg, [...inputs, ...options, fileUrl(joined)]);
  return joined;
}

export function soundOptions(
  { audioEncoder = '', maxSize = Infinity }: Output,
  seconds: number,
): FfmpegOption[] {
  if (!LOSSY_ENCODERS.includes(audioEncoder)) return [['-c:a', audioEncoder]];
  const affordable = Math.round((BITRATE.shareOfLimit * maxSize * 8) / seconds);
  // Vorbis refuses stereo below 45 kbit/s.
  const lowest = audioEncoder === 'libvorbis' ? 48_000 : BITRATE.lowest;
  return [
    ['-c:a', audioEncoder],
    ['-b:a', String(Math.max(lowest, Math.min(BITRATE.usual, affordable)))],
  ];
}
