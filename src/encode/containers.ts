import type { CodecName } from '../options/encoding.js';

export interface Container {
  extension: string;
  muxer: string;
  /** The first that meets `--lossless` and `--alpha` is the default. */
  codecs: [CodecName, ...CodecName[]];
  /** The codecs whose alpha it keeps. */
  alphaCodecs: CodecName[];
  /** Only video files have sound and tags. The preferred encoder is first. */
  audioEncoders?: string[];
  loops?: boolean;
  /** People expect it to play on phones and in browsers. */
  isForWeb?: boolean;
}

const MP4: Omit<Container, 'extension'> = {
  muxer: 'mp4',
  codecs: ['h264', 'h265', 'vp9', 'av1'],
  alphaCodecs: [],
  audioEncoders: ['aac'],
  isForWeb: true,
};

export const CONTAINERS: Container[] = [
  { extension: '.mp4', ...MP4 },
  { extension: '.m4v', ...MP4, codecs: ['h264', 'h265'] },
  {
    extension: '.webm',
    muxer: 'webm',
    codecs: ['vp9', 'av1'],
    alphaCodecs: ['vp9'],
    audioEncoders: ['libopus', 'libvorbis'],
    isForWeb: true,
  },
  {
    extension: '.mov',
    muxer: 'mov',
    codecs: ['prores', 'qtrle', 'h264', 'h265'],
    alphaCodecs: ['prores', 'qtrle'],
    audioEncoders: ['pcm_s16le'],
  },
  {
    extension: '.mkv',
    muxer: 'matroska',
    codecs: ['ffv1', 'h264', 'h265', 'vp9', 'av1'],
    alphaCodecs: ['ffv1', 'vp9'],
    audioEncoders: ['flac'],
  },
  { extension: '.gif', muxer: 'gif', codecs: ['gif'], alphaCodecs: ['gif'], loops: true },
  { extension: '.webp', muxer: 'webp', codecs: ['webp'], alphaCodecs: ['webp'], loops: true },
  { extension: '.apng', muxer: 'apng', codecs: ['apng'], alphaCodecs: ['apng'], loops: true },
  { extension: '.png', muxer: 'image2', codecs: ['png'], alphaCodecs: ['png'] },
];

export function isVideo(container: Container): boolean {
  return container.audioEncoders !== undefined;
}

export function isGif(container: Container): boolean {
  return container.muxer === 'gif';
}

export function extensionsWhere(holds: (container: Container) => unknown): string[] {
  return CONTAINERS.filter(holds).map(({ extension }) => extension);
}
