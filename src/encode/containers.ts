import type { CodecName } from '../options/encoding.js';

export interface Container {
  extension: string;
  muxer: string;
  /** The first is the default. With `--lossless`, the default is the first that can be lossless. */
  codecs: [CodecName, ...CodecName[]];
  /** The codecs whose alpha channel this container can store. */
  alphaCodecs: CodecName[];
  /** The preferred encoder first. Set only for video files, which alone have sound and metadata. */
  audioEncoders?: string[];
  loops?: boolean;
  /** People expect such a file to play on phones and in browsers. */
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

/** These outputs are text, and no encoder writes them. */
export const SUBTITLE_EXTENSIONS = ['.vtt', '.srt'];

export function isSubtitles(output: string): boolean {
  return SUBTITLE_EXTENSIONS.some((extension) => output.toLowerCase().endsWith(extension));
}

export function isVideo(container: Container): boolean {
  return container.audioEncoders !== undefined;
}

export function isGif(container: Container): boolean {
  return container.muxer === 'gif';
}

export function extensionsWhere(holds: (container: Container) => unknown): string[] {
  return CONTAINERS.filter(holds).map(({ extension }) => extension);
}
