import { CODECS, isYuv } from '../codecs.js';
import { isVideo } from '../containers.js';
import type { FfmpegOption, Output } from '../types.js';

/** The standard metadata keys of MP4 and MOV. Any other key needs `use_metadata_tags`, which fewer programs read. */
const USUAL_TAGS = /^(title|artist|album|comment|date|genre|copyright|description|creation_time)$/i;

/** Options that are merged when given twice, with the separator for each. ffmpeg would keep only the last value. */
const SEPARATORS: Record<string, string> = {
  '-x265-params': ':',
  '-aom-params': ':',
  '-movflags': '+',
  '-fflags': '+',
};

export function videoOptions(output: Output): FfmpegOption[] {
  const { codec, encoder, pixelFormat, profile, tune } = output;
  const options: FfmpegOption[] = [
    ['-c:v', encoder],
    ['-pix_fmt', pixelFormat],
    ...(codec.options ?? []),
    ...(codec.presetOptions?.(output.preset, encoder) ?? []),
    ...qualityOptions(output),
    ...colourTags(output),
  ];
  if (profile !== undefined) options.push(['-profile:v', codec.profiles?.[profile]?.ffmpegName]);
  if (tune !== undefined) options.push(['-tune', tune]);
  return [...options, ...containerOptions(output), ...output.userOptions];
}

export function containerOptions({ container, codec, metadata, loop }: Output): FfmpegOption[] {
  const { muxer } = container;
  const options: FfmpegOption[] = [['-f', muxer]];
  if (muxer === 'mp4' || muxer === 'mov') {
    options.push(['-movflags', '+faststart']);
    if (metadata.some(([key]) => !USUAL_TAGS.test(key))) options.push(['-movflags', '+use_metadata_tags']);
    // Apple's players refuse H.265 under ffmpeg's default tag.
    if (codec === CODECS.h265) options.push(['-tag:v', 'hvc1']);
  }
  // Without this, each file gets random ids, and the same frames never give the same bytes.
  if (muxer === 'webm' || muxer === 'matroska') options.push(['-fflags', '+bitexact']);
  if (muxer === 'webp') options.push(['-loop', String(loop)]);
  if (muxer === 'apng') options.push(['-plays', String(loop)]);
  if (muxer === 'image2') options.push(['-start_number', '0']);
  return [...options, ...metadata.map(([key, value]): FfmpegOption => ['-metadata', `${key}=${value}`])];
}

export function toArguments(options: FfmpegOption[]): string[] {
  const merged: FfmpegOption[] = [];
  for (const [name, value] of options) {
    const separator = SEPARATORS[name];
    const earlier = separator && merged.find((option) => option[0] === name);
    if (!earlier) merged.push(value === undefined ? [name] : [name, value]);
    else if (separator === '+' && /^[-+]/.test(value ?? '')) earlier[1] = `${earlier[1]}${value}`;
    else earlier[1] = `${earlier[1]}${separator}${value}`;
  }
  return merged.flat() as string[];
}

/** Keeps ffmpeg from reading a path as an option or a protocol. */
export function fileUrl(path: string): string {
  return `file:${path}`;
}

function qualityOptions({ codec, lossless, bitrate, crf }: Output): FfmpegOption[] {
  if (lossless) return typeof codec.lossless === 'object' ? codec.lossless.options : [];
  if (bitrate !== undefined) return [['-b:v', String(bitrate)]];
  return codec.crf?.options(crf ?? codec.crf.default) ?? [];
}

function colourTags({ container, pixelFormat }: Output): FfmpegOption[] {
  if (!isVideo(container)) return [];
  const yuv = isYuv(pixelFormat);
  return [
    ['-colorspace', yuv ? 'bt709' : 'rgb'],
    ['-color_range', yuv ? 'tv' : 'pc'],
    ['-color_primaries', 'bt709'],
    // The pixels are sRGB. Tagged as BT.709, Apple's players would show them too light.
    ['-color_trc', 'iec61966-2-1'],
  ];
}
