import { join } from 'node:path';
import { frameTime } from '../../system/rate.js';
import { containerOptions, fileUrl, toArguments } from '../ffmpeg/arguments.js';
import { runFfmpeg } from '../ffmpeg/process.js';
import type { Staged } from '../files/staging.js';
import type { Capture, Chapter, FfmpegOption, Output } from '../types.js';
import { chapterArguments } from './chapters.js';
import { RAW_SOUND } from './decode.js';

const LOSSY_ENCODERS = ['aac', 'libopus', 'libvorbis'];
const BITRATE = { usual: 192_000, lowest: 32_000, shareOfLimit: 0.2 };

/** The `--ffmpeg-args` that are about sound or the container, and so still matter once the video is encoded. */
const FOR_MUXING =
  /^-(\w+:a(:0)?|a[bcfnqr]|acodec|aac_\w+|application|vbr|cutoff|sample_fmt|strict|f|t|to|fflags|bitexact|movflags|frag_\w+|brand|tag:v|\w+_timescale|timecode|write_\w+|use_editlist|(map_)?metadata(:.*)?|cluster_\w+|cues_to_front|reserve_index_space)$/;

/** What is added to a video once its pictures are encoded. */
export interface Additions {
  /** The file of raw samples. */
  sound: string | undefined;
  chapters: Chapter[];
}

/** Muxes the staged video with the sound and the chapters, if there are any. Returns the resulting file. */
export async function addTracks(
  { job, plan, frames }: Capture,
  { output, folder, file }: Staged,
  { sound, chapters }: Additions,
): Promise<string> {
  const hasSound = sound !== undefined && output.audioEncoder !== undefined;
  if (!hasSound && chapters.length === 0) return file;
  const joined = join(folder, 'joined');
  const marks = await chapterArguments(chapters, output, folder, hasSound ? 2 : 1);
  const options = toArguments([
    ['-c:v', 'copy'],
    ...(hasSound ? soundOptions(output, frameTime(frames, plan.rate)) : []),
    ...containerOptions(output),
    ...output.userOptions.filter(([name]) => FOR_MUXING.test(name)),
  ]);
  const inputs = [
    '-i',
    fileUrl(file),
    ...(hasSound ? [...RAW_SOUND, '-i', fileUrl(sound)] : []),
    ...marks.input,
  ];
  const maps = ['-map', '0:v', ...(hasSound ? ['-map', '1:a'] : []), ...marks.output];
  await runFfmpeg(job, plan.ffmpeg, [...inputs, ...maps, ...options, fileUrl(joined)]);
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
