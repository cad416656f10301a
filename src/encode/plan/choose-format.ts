import { extname } from 'node:path';
import type { CodecName } from '../../options/encoding.js';
import { listOf } from '../../options/value.js';
import { UsageError } from '../../system/errors.js';
import { CODECS, hasAlpha, type Codec } from '../codecs.js';
import { CONTAINERS, extensionsWhere, isVideo, SUBTITLE_EXTENSIONS, type Container } from '../containers.js';
import type { EncodingRequest } from '../types.js';

/** An output's container, codec and alpha handling, before options such as `--crf` are applied. */
export interface Format {
  given: string;
  container: Container;
  name: CodecName;
  codec: Codec;
  lossless: boolean;
  alpha: 'none' | 'kept' | 'split';
}

export function chooseFormat(given: string, request: EncodingRequest): Format {
  const container = containerOf(given);
  const candidates: Container['codecs'] =
    request.codec && container.codecs.includes(request.codec) ? [request.codec] : container.codecs;
  const name = (request.lossless && candidates.find((each) => CODECS[each].lossless)) || candidates[0];
  const codec = CODECS[name];
  const lossless = codec.lossless === 'always' || (request.lossless && codec.lossless !== undefined);
  const format: Format = { given, container, name, codec, lossless, alpha: 'none' };
  return { ...format, alpha: chooseAlpha(format, request) };
}

export function pixelFormatsOf({ codec, lossless }: Format): string[] {
  return lossless && typeof codec.lossless === 'object' ? codec.lossless.pixelFormats : codec.pixelFormats;
}

/** As in: "out.mp4" (lossless H.264). */
export function describeFormat({ given, codec, lossless }: Format): string {
  return `"${given}" (${lossless && codec.lossless !== 'always' ? 'lossless ' : ''}${codec.label})`;
}

function containerOf(given: string): Container {
  const container = CONTAINERS.find(({ extension }) => extension === extname(given).toLowerCase());
  if (container && !/[/\\]$/.test(given)) return container;
  const known = listOf([...extensionsWhere(() => true), ...SUBTITLE_EXTENSIONS]);
  throw new UsageError(
    `The output "${given}" must be a file that ends in ${known}, as in out.mp4 or frames/%04d.png.`,
  );
}

function chooseAlpha(format: Format, { alpha, splitAlpha }: EncodingRequest): Format['alpha'] {
  if (!alpha && !splitAlpha) return 'none';
  const { container, name } = format;
  const canKeep = container.alphaCodecs.includes(name) && pixelFormatsOf(format).some(hasAlpha);
  if (canKeep && (alpha || !isVideo(container))) return 'kept';
  if (splitAlpha) return 'split';
  const others = CONTAINERS.flatMap(({ extension, alphaCodecs }) =>
    alphaCodecs
      .filter((each) => !format.lossless || pixelFormatsOf({ ...format, codec: CODECS[each] }).some(hasAlpha))
      .filter((each) => !format.lossless || CODECS[each].lossless)
      .slice(0, 1)
      .map((each) => (extension === `.${each}` ? extension : `${extension} (${each})`)),
  );
  throw new UsageError(
    `--alpha cannot be kept in ${describeFormat(format)}. Write ${listOf(others)}, or use --split-alpha.`,
  );
}
