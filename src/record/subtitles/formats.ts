import { withoutOverlap, type Cue } from './cues.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
/** What players of SRT read as a tag, a style, a line break or a time. */
const SRT_MARKUP = /<(?=\/?[a-z])|\{(?=\\|\w:)|\\(?=[Nnh])|--(?=>)/gi;
const WORD_JOINER = '\u2060';

/** The content of a subtitle file, in the format that its name ends in. */
export function subtitleText(path: string, cues: Cue[]): string {
  return /\.srt$/i.test(path) ? srtOf(cues) : vttOf(cues);
}

function vttOf(cues: Cue[]): string {
  const escaped = (line: string): string => line.replace(/[&<>]/g, (character) => ENTITIES[character]!);
  return ['WEBVTT\n', ...cues.map((cue) => blockOf(cue, '.', escaped))].join('\n');
}

/** SRT has no escapes, so an invisible character breaks up whatever looks like markup. */
function srtOf(cues: Cue[]): string {
  const escaped = (line: string): string => line.replace(SRT_MARKUP, `$&${WORD_JOINER}`);
  return withoutOverlap(cues)
    .map((cue, index) => `${index + 1}\n${blockOf(cue, ',', escaped)}\n`)
    .join('');
}

function blockOf({ lines, start, end }: Cue, point: string, escaped: (line: string) => string): string {
  const clock = (ms: number): string =>
    String(Math.floor(ms / 3_600_000)).padStart(2, '0') +
    new Date(ms).toISOString().slice(13, 23).replace('.', point);
  return `${clock(start)} --> ${clock(end)}\n${lines.map(escaped).join('\n')}\n`;
}
