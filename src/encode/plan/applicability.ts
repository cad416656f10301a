import type { EncodingSettings } from '../../options/encoding.js';
import { flagOf } from '../../options/parse.js';
import { listOf } from '../../options/value.js';
import { UsageError } from '../../system/errors.js';
import { CODECS } from '../codecs.js';
import { CONTAINERS, isGif, isVideo } from '../containers.js';
import { describeFormat, pixelFormatsOf, type Format } from './choose-format.js';

type Name = keyof EncodingSettings;

const takesBitrate = ({ codec, lossless }: Format): boolean => !lossless && codec.takesBitrate === true;
const isVideoFile = ({ container }: Format): boolean => isVideo(container);

/** For the options whose valid values depend on the codec, the values that a format accepts. */
const CHOICES = {
  profile: ({ codec }) => Object.keys(codec.profiles ?? {}),
  tune: ({ codec }) => codec.tunes ?? [],
  pixFmt: (format) => (isGif(format.container) ? [] : pixelFormatsOf(format)),
} satisfies Partial<Record<Name, (format: Format) => string[]>>;

const CAN_USE: Record<Name, (format: Format, value: unknown) => boolean> = {
  codec: ({ name }, value) => name === value,
  lossless: ({ codec }) => codec.lossless !== undefined,
  crf: ({ codec, lossless }) => !lossless && codec.crf !== undefined,
  bitrate: takesBitrate,
  preset: ({ codec }) => codec.presetOptions !== undefined,
  profile: (format, value) => CHOICES.profile(format).includes(value as string),
  tune: (format, value) => CHOICES.tune(format).includes(value as string),
  pixFmt: (format, value) => CHOICES.pixFmt(format).includes(value as string),
  splitAlpha: isVideoFile,
  loop: ({ container }) => container.loops === true,
  maxSize: (format) => takesBitrate(format) || isGif(format.container),
  audio: isVideoFile,
  pageAudio: isVideoFile,
  metadata: isVideoFile,
  ffmpegArgs: ({ container }) => !isGif(container),
};

/** The settings that were given and that `format` can use. */
export function settingsFor(format: Format, settings: EncodingSettings): Partial<EncodingSettings> {
  return Object.fromEntries(givenIn(settings).filter(([name, value]) => CAN_USE[name](format, value)));
}

/** Throws for an option that no output can use, which would otherwise be ignored silently. */
export function refuseUnusable(formats: Format[], settings: EncodingSettings): void {
  for (const [name, value] of givenIn(settings)) {
    if (formats.some((format) => CAN_USE[name](format, value))) continue;
    const shown = name === 'audio' ? settings.audio?.file : value;
    const option = typeof shown === 'string' ? `${flagOf(name)} "${shown}"` : flagOf(name);
    const outputs = listOf(formats.map(describeFormat));
    throw new UsageError(
      [`${option} does not work with ${outputs}.`, ...fixesFor(name, value, formats)].join(' '),
    );
  }
}

function givenIn(settings: EncodingSettings): Array<[Name, unknown]> {
  return (Object.keys(CAN_USE) as Name[])
    .map((name): [Name, unknown] => [name, settings[name]])
    .filter(([, value]) =>
      Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false,
    );
}

function fixesFor(name: Name, value: unknown, formats: Format[]): string[] {
  const choices = name in CHOICES ? formats.flatMap(CHOICES[name as keyof typeof CHOICES]) : [];
  const fixes = choices.length > 0 ? [`Choose ${listOf([...new Set(choices)])}.`] : [];
  const working = everyFormat().filter((format) => CAN_USE[name](format, value));
  const here = working.filter(({ container }) => formats.some((format) => format.container === container));
  if (here.some((each) => formats.some((format) => format.name === each.name && format.lossless))) {
    return [...fixes, 'It works without --lossless.'];
  }
  const codecs = [...new Set(here.map((format) => format.name))];
  const extensions = [...new Set(working.map(({ container }) => container.extension))];
  if (codecs.length > 0) fixes.push(`It works with --codec ${listOf(codecs)}.`);
  else if (extensions.length > 0) fixes.push(`It works with ${listOf(extensions)} files.`);
  return fixes;
}

function everyFormat(): Format[] {
  return CONTAINERS.flatMap((container) =>
    container.codecs.map((name): Format => {
      const codec = CODECS[name];
      return { given: '', container, name, codec, lossless: codec.lossless === 'always', alpha: 'none' };
    }),
  );
}
