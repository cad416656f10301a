import type { EncodingSettings, Preset } from '../options/encoding.js';
import type { Music } from '../options/sound.js';
import type { Size } from '../system/boxes.js';
import type { Image } from '../system/images.js';
import type { Job } from '../system/job.js';
import type { Rate } from '../system/rate.js';
import type { Codec, FfmpegOption } from './codecs.js';
import type { Container } from './containers.js';
import type { Destination } from './files/destination.js';

export type { FfmpegOption, Size };

export type EncodingRequest = EncodingSettings & {
  outputs: string[];
  rate: Rate;
  alpha: boolean;
  /** Seconds to skip at the start of `audio`. */
  start: number;
  /** Picks fast presets, unless one is given. */
  draft: boolean;
  ffmpegPath: string | undefined;
  /** Lines are known to be spoken. Those of `open()` come unannounced. */
  hasSpeech?: boolean;
};

export interface EncodingPlan {
  /** The rate to capture at. */
  rate: Rate;
  /** The pictures must be captured with a transparent background. */
  needsAlpha: boolean;
  ffmpeg: string;
  outputs: Output[];
  audio: (Music & { from: number }) | undefined;
  /** The videos get a sound track even if no clip comes. */
  hasSound: boolean;
}

/** One file or PNG sequence, with only the settings that apply to it. */
export interface Output {
  /** The output that the user named. The two files of `--split-alpha` have the same. */
  named: string;
  destination: Destination;
  container: Container;
  codec: Codec;
  encoder: string;
  pixelFormat: string;
  /** `premultiplied` (the colour) and `matte` (the alpha, as grey) are the two files of `--split-alpha`. */
  layer: 'opaque' | 'transparent' | 'premultiplied' | 'matte';
  lossless: boolean;
  crf?: number;
  bitrate?: number;
  preset: Preset;
  profile?: string;
  tune?: string;
  loop: number;
  maxSize?: number;
  /** Undefined if the output cannot hold sound. */
  audioEncoder?: string;
  metadata: Array<[key: string, value: string]>;
  userOptions: FfmpegOption[];
}

/** The size and image format of the frames that an `Encoder` is given. */
export type FrameFormat = Pick<Image, 'format' | keyof Size>;

/** The same for what goes through the pipe. */
export type PipedFormat = Size & { format: FrameFormat['format'] | 'yuv' };

/** What the work after the last frame needs to know about the recording. */
export interface Capture {
  job: Job;
  plan: EncodingPlan;
  picture: FrameFormat;
  frames: number;
  /** A copy of the frames that were piped to ffmpeg. It exists if an output needs several passes. */
  framesFile: string;
}

/** What a video holds beside its pictures. */
export interface Tracks {
  sounds: SoundClip[];
  chapters: Chapter[];
}

/** In seconds of output. */
export interface Chapter {
  text: string;
  start: number;
  end: number;
}

/** A stretch of sound in the output. */
export interface SoundClip {
  source: 'page' | 'music' | 'speech';
  /** Any media file, with or without sound. */
  file: string;
  /** The start in the output, in seconds. */
  at: number;
  /** The start in `file`, in seconds. */
  from: number;
  /** In seconds of output. */
  duration: number;
  /** Seconds of `file` per second of output. */
  rate: number;
  /** From 0 to 1. */
  volume: number;
  preservesPitch: boolean;
}

export interface WrittenOutput {
  path: string;
  bytes: number;
}
