import { PRESETS, type CodecName, type Preset } from '../options/encoding.js';

/** An ffmpeg option and its value, if it takes one. */
export type FfmpegOption = [name: string, value?: string];

export interface Codec {
  label: string;
  /** ffmpeg's encoders for this codec, the preferred one first. */
  encoders: string[];
  /** The first is the default. With `--alpha`, the default is the first that has an alpha channel. */
  pixelFormats: string[];
  lossless?: 'always' | { encoder: string; pixelFormats: string[]; options: FfmpegOption[] };
  crf?: { default: number; most: number; takesFractions?: boolean; options(crf: number): FfmpegOption[] };
  takesBitrate?: boolean;
  /** Without `--profile`, the first profile that supports the pixel format is used. */
  profiles?: Record<string, { ffmpegName: string; pixelFormats: string[] }>;
  tunes?: string[];
  presetOptions?(preset: Preset, encoder: string): FfmpegOption[];
  options?: FfmpegOption[];
  /** The pixel formats that phones and browsers play. Unset for a codec that is not meant for them. */
  playable?: string[];
}

const YUV = ['yuv420p', 'yuv422p', 'yuv444p', 'yuv420p10le', 'yuv422p10le', 'yuv444p10le'];
const YUV_420 = ['yuv420p', 'yuv420p10le'];
const PRORES_422 = ['yuv422p10le'];
const PRORES_4444 = ['yuv444p10le', 'yuva444p10le'];

const crfOption = (crf: number): FfmpegOption[] => [['-crf', String(crf)]];
// Without a zero bitrate, libvpx and libaom cap the quality at their default bitrate.
const uncappedCrf = (crf: number): FfmpegOption[] => [...crfOption(crf), ['-b:v', '0']];
const namedPreset = (preset: Preset): FfmpegOption[] => [['-preset', preset]];
const level = (preset: Preset, levels: number[]): string => String(levels[PRESETS.indexOf(preset)]);

export const CODECS: Record<CodecName, Codec> = {
  h264: {
    label: 'H.264',
    encoders: ['libx264'],
    pixelFormats: YUV,
    lossless: { encoder: 'libx264rgb', pixelFormats: ['rgb24'], options: [['-qp', '0']] },
    crf: { default: 17, most: 51, takesFractions: true, options: crfOption },
    takesBitrate: true,
    profiles: {
      high: { ffmpegName: 'high', pixelFormats: ['yuv420p'] },
      main: { ffmpegName: 'main', pixelFormats: ['yuv420p'] },
      baseline: { ffmpegName: 'baseline', pixelFormats: ['yuv420p'] },
      high10: { ffmpegName: 'high10', pixelFormats: ['yuv420p10le'] },
      high422: { ffmpegName: 'high422', pixelFormats: ['yuv422p', 'yuv422p10le'] },
      high444: { ffmpegName: 'high444', pixelFormats: ['yuv444p', 'yuv444p10le', 'rgb24'] },
    },
    tunes: ['animation', 'film', 'grain', 'stillimage', 'fastdecode', 'zerolatency', 'psnr', 'ssim'],
    presetOptions: namedPreset,
    playable: ['yuv420p'],
  },
  h265: {
    label: 'H.265',
    encoders: ['libx265'],
    pixelFormats: YUV,
    lossless: { encoder: 'libx265', pixelFormats: ['gbrp'], options: [['-x265-params', 'lossless=1']] },
    crf: { default: 20, most: 51, takesFractions: true, options: crfOption },
    takesBitrate: true,
    tunes: ['animation', 'grain', 'fastdecode', 'zerolatency', 'psnr', 'ssim'],
    presetOptions: namedPreset,
    options: [['-x265-params', 'log-level=error']],
    playable: YUV_420,
  },
  vp9: {
    label: 'VP9',
    encoders: ['libvpx-vp9'],
    pixelFormats: [...YUV, 'yuva420p'],
    lossless: { encoder: 'libvpx-vp9', pixelFormats: ['gbrp'], options: [['-lossless', '1']] },
    crf: { default: 20, most: 63, options: uncappedCrf },
    takesBitrate: true,
    presetOptions: (preset) => [['-cpu-used', level(preset, [5, 5, 5, 4, 4, 3, 2, 1, 0, 0])]],
    options: [['-row-mt', '1']],
    playable: [...YUV_420, 'yuva420p'],
  },
  av1: {
    label: 'AV1',
    encoders: ['libaom-av1', 'libsvtav1'],
    pixelFormats: YUV,
    lossless: {
      encoder: 'libaom-av1',
      pixelFormats: ['gbrp'],
      options: [...uncappedCrf(0), ['-aom-params', 'lossless=1']],
    },
    crf: { default: 22, most: 63, options: uncappedCrf },
    takesBitrate: true,
    presetOptions: (preset, encoder) =>
      encoder === 'libsvtav1'
        ? [['-preset', level(preset, [8, 8, 8, 8, 7, 6, 5, 4, 2, 0])]]
        : [
            ['-cpu-used', level(preset, [8, 8, 8, 7, 7, 6, 4, 3, 1, 0])],
            ['-row-mt', '1'],
          ],
    // With libaom 1.x, ffmpeg refuses the encoder unless experimental ones are allowed.
    options: [['-strict', 'experimental']],
    playable: YUV_420,
  },
  prores: {
    label: 'ProRes',
    // prores_aw is several times faster, but needs an even width.
    encoders: ['prores_aw', 'prores_ks'],
    pixelFormats: [...PRORES_422, ...PRORES_4444],
    profiles: {
      hq: { ffmpegName: '3', pixelFormats: PRORES_422 },
      standard: { ffmpegName: '2', pixelFormats: PRORES_422 },
      lt: { ffmpegName: '1', pixelFormats: PRORES_422 },
      proxy: { ffmpegName: '0', pixelFormats: PRORES_422 },
      '4444': { ffmpegName: '4', pixelFormats: PRORES_4444 },
      '4444xq': { ffmpegName: '5', pixelFormats: PRORES_4444 },
    },
    // A frame's header has no code for sRGB. prores_aw would write a reserved one, which ffmpeg 9 refuses to convert.
    options: [
      ['-vendor', 'apl0'],
      ['-bsf:v', 'prores_metadata=color_trc=unknown'],
    ],
  },
  ffv1: { label: 'FFV1', encoders: ['ffv1'], pixelFormats: ['bgr0', 'bgra'], lossless: 'always' },
  qtrle: {
    label: 'QuickTime Animation',
    encoders: ['qtrle'],
    pixelFormats: ['rgb24', 'argb'],
    lossless: 'always',
  },
  // ffmpeg only decodes to raw pixels. The code in `gif/` writes the file.
  gif: { label: 'GIF', encoders: ['rawvideo'], pixelFormats: ['rgba'] },
  webp: {
    label: 'WebP',
    encoders: ['libwebp_anim'],
    pixelFormats: ['bgra'],
    lossless: { encoder: 'libwebp_anim', pixelFormats: ['bgra'], options: [['-lossless', '1']] },
    crf: { default: 10, most: 63, options: (crf) => [['-quality', String(100 - crf)]] },
  },
  apng: {
    label: 'APNG',
    encoders: ['apng'],
    pixelFormats: ['rgb24', 'rgba'],
    lossless: 'always',
    options: [['-pred', 'up']],
  },
  png: {
    label: 'PNG',
    encoders: ['png'],
    pixelFormats: ['rgb24', 'rgba'],
    lossless: 'always',
    options: [['-pred', 'up']],
  },
};

/** The encoders that are used for only some of their codec's pixel formats, with those formats. */
export const ENCODER_LIMITS: Record<string, string[]> = { libsvtav1: YUV_420, prores_aw: PRORES_422 };

export function hasAlpha(pixelFormat: string): boolean {
  return /^(yuva|rgba|bgra|argb)/.test(pixelFormat);
}

export function isYuv(pixelFormat: string): boolean {
  return pixelFormat.startsWith('yuv');
}
