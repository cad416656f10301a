import { rm, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Job } from '../system/job.js';
import { run } from '../system/run.js';
import { fileUrl } from './ffmpeg/arguments.js';

/** Copying one frame takes about as long as decoding this many frames. */
const COPY_COST = 4;
/** If a seek decodes fewer pixels than this, a copy saves too little time to notice. */
const LEAST_PIXELS_PER_SEEK = 5e6;
const MOST_BYTES = 4 * 2 ** 30;
const LOSSLESS_KEY_FRAMES = ['-c:v', 'libx264', '-preset', 'ultrafast', '-qp', '0', '-g', '1'];

interface Listing {
  frames: number;
  keyFrames: number;
  pixels: number;
  /** Time stamp units per second. */
  timeBase: string;
  /** ffmpeg is older than version 6, and so may lack `-fps_mode`. */
  isOldFfmpeg: boolean;
  /** Everything besides the pixels that a browser could notice: the format, the times and the sound. */
  identity: string;
}

export interface CopyLimits {
  ffmpeg: string;
  /** About how many seeks the recording will make in the video. */
  seeks: number;
  timeoutMs: number;
}

/**
 * Makes a lossless copy of an H.264 video in which every frame is a key frame, so that a seek decodes only one frame.
 * Resolves to false if that would save no time, or if a browser could tell the copy from the original.
 */
export async function copyAsKeyFrames(
  file: string,
  copy: string,
  limits: CopyLimits,
  job: Job,
): Promise<boolean> {
  const { ffmpeg, seeks, timeoutMs } = limits;
  const original = await list(ffmpeg, file, job);
  if (!original) return false;
  const { frames, keyFrames, pixels, timeBase, isOldFfmpeg } = original;
  const decodedPerSeek = Math.min(frames / keyFrames, seeks) / 2;
  const { bavail, bsize } = await statfs(dirname(copy));
  const fits = frames * pixels < Math.min(MOST_BYTES, (bavail * bsize) / 2);
  if (!fits || decodedPerSeek * pixels < LEAST_PIXELS_PER_SEEK || seeks * decodedPerSeek < frames * COPY_COST)
    return false;

  const args = [
    ...['-v', 'error', '-xerror', ...reading(file), '-c:a', 'copy', ...LOSSLESS_KEY_FRAMES],
    ...[isOldFfmpeg ? '-vsync' : '-fps_mode', 'passthrough', '-enc_time_base:v', `1/${timeBase}`],
    ...['-video_track_timescale', timeBase, '-movflags', '+faststart', '-f', 'mp4', fileUrl(copy)],
  ];
  const { succeeded } = await run(ffmpeg, args, { signal: job.signal, timeoutMs });
  const isAlike = succeeded && (await list(ffmpeg, copy, job))?.identity === original.identity;
  if (!isAlike) await rm(copy, { force: true });
  return isAlike;
}

/** The file comes from a site, so ffmpeg must not read it as a playlist, which could name other files. */
function reading(file: string): string[] {
  const onlyMp4 = ['-f', 'mov', '-protocol_whitelist', 'file'];
  return ['-nostdin', '-copyts', ...onlyMp4, '-i', fileUrl(file), '-map', '0:v', '-map', '0:a?'];
}

/** Lists a video's packets. Returns undefined unless it has exactly one 4:2:0 H.264 stream, with or without sound. */
async function list(ffmpeg: string, file: string, job: Job): Promise<Listing | undefined> {
  const args = ['-hide_banner', '-nostats', ...reading(file), '-c', 'copy', '-f', 'framecrc', '-'];
  const { succeeded, stdout, stderr } = await run(ffmpeg, args, { signal: job.signal });
  const [input = ''] = stderr.split(/^(?:Output #0|Stream mapping)/m);
  const streams = [
    ...input.matchAll(/: Video: (\w+).*?, (yuvj?420p(?:\(.*?\))?, (\d+)x(\d+)(?: \[.*?\])?)|: Video: /g),
  ];
  const [, codec, format, width, height] = streams[0] ?? [];
  const text = stdout.toString();
  const timeBase = /^#tb 0: 1\/(\d+)/m.exec(text)?.[1];
  if (!succeeded || streams.length > 1 || codec !== 'h264' || !timeBase || /Side data|first\)/.test(input))
    return undefined;

  const packets = text.split('\n').flatMap((line) => (/^\d/.test(line) ? [line.split(/, */)] : []));
  const pictures = packets.filter(([stream]) => stream === '0');
  const times = pictures.map(([, , shownAt]) => Number(shownAt)).sort((a, b) => a - b);
  const sound = packets.filter(([stream]) => stream !== '0').map((fields) => fields.slice(0, 6).join());
  const keyFrames = pictures.filter((fields) => !fields.some((field) => field.startsWith('F=')));
  const extent = /Duration: [^,]*, start: [^,]*/.exec(input)?.[0];
  const length = pictures.reduce((sum, [, , , duration]) => sum + Number(duration), 0);
  return {
    frames: pictures.length,
    keyFrames: Math.max(1, keyFrames.length),
    pixels: Number(width) * Number(height),
    identity: JSON.stringify([format, extent, timeBase, times, length, sound.sort()]),
    timeBase,
    isOldFfmpeg: /^#software: Lavf5/m.test(text),
  };
}
