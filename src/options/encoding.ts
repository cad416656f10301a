import { music } from './sound.js';
import {
  BadValue,
  choice,
  decimal,
  integer,
  many,
  option,
  readDecimal,
  switchOption,
  text,
  type OptionGroup,
  type Parsed,
  type Value,
} from './value.js';
import { words } from './words.js';

const CODEC_NAMES = [
  'h264',
  'h265',
  'vp9',
  'av1',
  'prores',
  'ffv1',
  'qtrle',
  'gif',
  'webp',
  'apng',
  'png',
] as const;
const CODEC_ALIASES = {
  'h.264': 'h264',
  avc: 'h264',
  x264: 'h264',
  libx264: 'h264',
  'h.265': 'h265',
  hevc: 'h265',
  x265: 'h265',
  libx265: 'h265',
  'libvpx-vp9': 'vp9',
} as const;

/** From the fastest to the slowest. */
export const PRESETS = [
  'ultrafast',
  'superfast',
  'veryfast',
  'faster',
  'fast',
  'medium',
  'slow',
  'slower',
  'veryslow',
  'placebo',
] as const;

export type CodecName = (typeof CODEC_NAMES)[number];
export type Preset = (typeof PRESETS)[number];

const lowerCaseName: Value<string> = {
  schema: { type: ['string', 'integer'] },
  parse: (given) => text.parse(given).trim().toLowerCase(),
};

const bitrate = quantity(
  /^(\S*?)\s*([kmg]?)(?:bps|bit\/s|b\/s)?$/i,
  1e3,
  2e9,
  'be between 1k and 2000M, such as 800k or 2.5M',
);
const fileSize = quantity(
  /^(\S*?)\s*([kmg]i?|)b?$/i,
  100,
  1e12,
  'be a size of 100 bytes or more, such as 5MB or 800kB',
);

type Tag = [key: string, value: string];

const tags: Value<Tag[], string | string[] | Record<string, string>> & { repeats: true } = {
  repeats: true,
  schema: {
    anyOf: [many(text).schema, { type: 'object', additionalProperties: { type: ['string', 'number'] } }],
  },
  parse(given) {
    return [given].flat().flatMap((item: unknown) => {
      if (typeof item !== 'object' || item === null) return [readTag(item)];
      return Object.entries(item).map(([key, value]) => readTag(`${key}=${text.parse(value)}`));
    });
  },
};

export const ENCODING = {
  codec: option(
    choice(CODEC_NAMES, CODEC_ALIASES),
    'name',
    'h264, h265, vp9, av1, prores, ffv1 or qtrle; by default the extension picks it',
    { short: 'c' },
  ),
  lossless: switchOption('keep every pixel exactly'),
  crf: option(decimal(0, 63), 'number', 'quality; lower is better and larger'),
  bitrate: option(bitrate, 'rate', 'average video bitrate, such as 800k or 2.5M'),
  preset: option(choice(PRESETS), 'name', 'encoder speed against size, such as veryfast or slow'),
  profile: option(lowerCaseName, 'name', 'codec profile, such as baseline, high444 or 4444'),
  tune: option(lowerCaseName, 'name', 'H.264 or H.265 tuning, such as animation'),
  pixFmt: option(lowerCaseName, 'name', 'pixel format, such as yuv444p'),
  splitAlpha: switchOption('write transparency to a second, grey video: name.alpha.mp4'),
  loop: option(integer(0, 65535), 'count', 'times a GIF, WebP or APNG plays; 0, the default, is for ever'),
  maxSize: option(fileSize, 'size', 'make a GIF or video fit a size, such as 5MB'),
  audio: option(music, 'file', 'add a sound file, offset by --start'),
  pageAudio: switchOption("add the sound of the page's audio and video elements"),
  metadata: option(tags, 'key=value', 'tag a video file, such as title=Demo'),
  ffmpegArgs: option(words, 'args', 'more output options for ffmpeg, as one quoted string'),
} satisfies OptionGroup;

export type EncodingSettings = Parsed<typeof ENCODING>;

/** A whole number with a prefix such as k or Mi. `form` captures the number and the prefix. */
function quantity(
  form: RegExp,
  least: number,
  most: number,
  expectation: string,
): Value<number, number | string> {
  return {
    schema: { type: ['number', 'string'] },
    parse(given) {
      const [, number = given, prefix = ''] = (typeof given === 'string' && form.exec(given.trim())) || [];
      const power = prefix === '' ? 0 : 'kmg'.indexOf(prefix.charAt(0).toLowerCase()) + 1;
      const amount = Math.round(readDecimal(number) * (prefix.length === 2 ? 1024 : 1000) ** power);
      if (!(amount >= least && amount <= most)) throw new BadValue(expectation, given);
      return amount;
    },
  };
}

function readTag(given: unknown): Tag {
  const [, key, value = ''] = /^\s*([^=\s][^=]*)=(.*)$/s.exec(text.parse(given)) ?? [];
  if (key === undefined) throw new BadValue('be key=value, such as title=Demo', given);
  return [key.trim(), value];
}
