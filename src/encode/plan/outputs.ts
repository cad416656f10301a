import { extname } from 'node:path';
import type { EncodingSettings } from '../../options/encoding.js';
import { listOf } from '../../options/value.js';
import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { CODECS, ENCODER_LIMITS, hasAlpha } from '../codecs.js';
import { fullerFfmpegHint, type Ffmpeg } from '../ffmpeg/find.js';
import { checkDestination } from '../files/destination.js';
import type { EncodingRequest, Output } from '../types.js';
import { settingsFor } from './applicability.js';
import { hasSound } from './audio.js';
import { describeFormat, pixelFormatsOf, type Format } from './choose-format.js';
import { readUserOptions } from './user-options.js';

type Settings = Partial<EncodingSettings>;

/** Plans one output for `format`, or two with `--split-alpha`. */
export function planOutputs(format: Format, request: EncodingRequest, ffmpeg: Ffmpeg, job: Job): Output[] {
  const { given, container, codec, lossless, alpha } = format;
  const settings = settingsFor(format, request);
  const pixelFormat = choosePixelFormat(format, settings);
  checkCrf(format, settings);
  warnIfUnplayable(format, pixelFormat, settings, job);
  const { audioEncoders } = container;
  const output: Output = {
    named: given,
    destination: checkDestination(given, codec === CODECS.png),
    container,
    codec,
    encoder: chooseEncoder(format, pixelFormat, ffmpeg),
    pixelFormat,
    layer: alpha === 'kept' ? 'transparent' : 'opaque',
    lossless,
    crf: settings.crf,
    bitrate: settings.bitrate,
    preset: settings.preset ?? (request.draft ? 'ultrafast' : codec === CODECS.h264 ? 'faster' : 'medium'),
    profile: settings.profile ?? (codec === CODECS.prores ? profilesWith(format, pixelFormat)[0] : undefined),
    tune: settings.tune,
    loop: settings.loop ?? 0,
    maxSize: settings.maxSize,
    audioEncoder:
      audioEncoders && hasSound(request)
        ? firstPresent(audioEncoders, `the sound of "${given}"`, ffmpeg)
        : audioEncoders?.find((encoder) => ffmpeg.encoders.has(encoder)),
    metadata: settings.metadata ?? [],
    userOptions: readUserOptions(settings.ffmpegArgs ?? []),
  };
  if (alpha !== 'split') return [output];
  const extension = extname(given);
  const destination = checkDestination(`${given.slice(0, -extension.length)}.alpha${extension}`, false);
  return [
    { ...output, layer: 'premultiplied' },
    { ...output, layer: 'matte', destination, audioEncoder: undefined },
  ];
}

function choosePixelFormat(format: Format, { pixFmt, profile }: Settings): string {
  const keepsAlpha = format.alpha === 'kept';
  const possible = pixelFormatsOf(format).filter((each) => !keepsAlpha || hasAlpha(each));
  if (pixFmt !== undefined && !possible.includes(pixFmt)) {
    throw new UsageError(
      `--pix-fmt "${pixFmt}" has no alpha, which "${format.given}" needs. Use ${listOf(possible)}.`,
    );
  }
  const wanted = pixFmt === undefined ? possible : [pixFmt];
  const chosen = wanted.find((each) => profile === undefined || profilesWith(format, each).includes(profile));
  if (chosen !== undefined) return chosen;
  const cause = pixFmt !== undefined ? `--pix-fmt ${pixFmt}` : keepsAlpha ? '--alpha' : '--lossless';
  const profiles = listOf(wanted.flatMap((each) => profilesWith(format, each)));
  throw new UsageError(`--profile "${profile}" does not work with ${cause}. Use --profile ${profiles}.`);
}

function profilesWith({ codec }: Format, pixelFormat: string): string[] {
  return Object.entries(codec.profiles ?? {})
    .filter(([, { pixelFormats }]) => pixelFormats.includes(pixelFormat))
    .map(([name]) => name);
}

function checkCrf(format: Format, { crf, bitrate, profile }: Settings): void {
  const range = format.codec.crf;
  if (crf === undefined || !range) return;
  if (bitrate !== undefined)
    throw new UsageError(`--crf and --bitrate both set the quality of "${format.given}". Give one of them.`);
  if (crf > range.most || !(range.takesFractions || Number.isInteger(crf))) {
    const expected = `${range.takesFractions ? '' : 'a whole number '}between 0 and ${range.most}`;
    throw new UsageError(`--crf must be ${expected} for ${describeFormat(format)}, got "${crf}"`);
  }
  if (forcesHigh444(format, crf) && profile !== undefined && profile !== 'high444') {
    throw new UsageError(
      `--profile "${profile}" does not work with --crf ${crf}. Use --crf 1 or more, or --lossless.`,
    );
  }
}

/** Below CRF 1, x264 encodes losslessly, which only the high444 profile allows. */
function forcesHigh444({ codec }: Format, crf: number | undefined): boolean {
  return codec === CODECS.h264 && crf !== undefined && crf < 1;
}

function warnIfUnplayable(format: Format, pixelFormat: string, settings: Settings, job: Job): void {
  const { codec, container, lossless } = format;
  if (!codec.playable || (lossless && !container.isForWeb)) return;
  if (codec.playable.includes(pixelFormat) && !forcesHigh444(format, settings.crf)) return;
  const { pixFmt, profile, crf } = settings;
  const choice = pixFmt ? `--pix-fmt ${pixFmt}` : profile ? `--profile ${profile}` : `--crf ${crf}`;
  job.warn(
    'limited-playback',
    `With ${lossless ? '--lossless' : choice}, "${format.given}" will not play on most phones or in some browsers.`,
  );
}

function chooseEncoder(format: Format, pixelFormat: string, ffmpeg: Ffmpeg): string {
  const { codec, container, lossless } = format;
  const encoders =
    lossless && typeof codec.lossless === 'object'
      ? [codec.lossless.encoder]
      : codec.encoders.filter((encoder) => ENCODER_LIMITS[encoder]?.includes(pixelFormat) ?? true);
  const others = container.codecs.filter(
    (name) => name !== format.name && CODECS[name].encoders.some((encoder) => ffmpeg.encoders.has(encoder)),
  );
  const alternative = others.length > 0 ? `It can write --codec ${listOf(others)}. ` : '';
  return firstPresent(encoders, describeFormat(format), ffmpeg, alternative);
}

function firstPresent(encoders: string[], purpose: string, ffmpeg: Ffmpeg, alternative = ''): string {
  const present = encoders.find((encoder) => ffmpeg.encoders.has(encoder));
  if (present !== undefined) return present;
  throw new UsageError(
    `The ffmpeg at "${ffmpeg.path}" has no ${listOf(encoders)} encoder for ${purpose}. ${alternative}${fullerFfmpegHint(ffmpeg)}`,
  );
}
