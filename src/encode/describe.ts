import type { CodecName } from '../options/encoding.js';
import { CODECS } from './codecs.js';
import { CONTAINERS, extensionsWhere } from './containers.js';

/** The formats as aligned text, for `--help`. */
export function describeFormats(): string {
  const rows = formatTable();
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(width(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** A row of headings, then a row for each codec. */
export function formatTable(): string[][] {
  const rows = Object.entries(CODECS).map(([key, codec]) => {
    const name = key as CodecName;
    const files = CONTAINERS.filter(({ codecs }) => codecs.includes(name));
    return [
      name,
      files.map(({ extension, codecs }) => (codecs[0] === name ? extension : `(${extension})`)).join(' '),
      extensionsWhere(({ alphaCodecs }) => alphaCodecs.includes(name)).join(' ') || 'no',
      codec.lossless === 'always' ? 'always' : codec.lossless ? 'optional' : 'no',
      codec.crf ? `${codec.crf.default} (0-${codec.crf.most})` : 'no',
    ];
  });
  return [['Codec', 'Files (with --codec)', 'Alpha', 'Lossless', 'CRF'], ...rows];
}
