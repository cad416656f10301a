import { wrap } from '../../compose/text/wrap.js';
import type { TimelineEntry } from '../../play/transcript.js';

/** The usual limits of subtitles. */
const LINE_WIDTH = 42;
const MOST_LINES = 2;
/** How far from its middle a text is rather split at such a place than at a worse one, as a share of its length. */
const BREAKS = [
  { after: /([.!?…]["'”’)]*\s|[。！？\n])\s*$/, lead: 0.6 },
  { after: /([,;:–—]\s|[、，；：])\s*$/, lead: 0.3 },
  { after: /\s$/, lead: 0.1 },
];
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u3001-\u303f\uff01-\uff60]/u;

export interface Cue {
  lines: string[];
  /** In whole milliseconds. */
  start: number;
  end: number;
}

/** The cues for a film's captions and spoken lines, in order. Those of a caption and of a line may overlap. */
export function cuesOf(timeline: TimelineEntry[]): Cue[] {
  const captions = timeline.filter(({ kind }) => kind === 'caption');
  const isShown = (line: TimelineEntry): boolean =>
    captions.some(
      ({ text, start, end }) =>
        tidy(text).replaceAll('\n', ' ') === line.text && start <= line.start && line.end <= end,
    );
  return [...captions, ...timeline.filter((entry) => entry.kind === 'say' && !isShown(entry))]
    .flatMap(({ text, start, end }) => split(tidy(text), Math.round(start * 1000), Math.round(end * 1000)))
    .sort((one, other) => one.start - other.start);
}

/** Joins the cues that overlap, for players that show only one at a time. */
export function withoutOverlap(cues: Cue[]): Cue[] {
  const times = [...new Set(cues.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  // The cue that stays longer keeps its place on top.
  const stacked = cues.toSorted((one, other) => other.end - other.start - (one.end - one.start));
  return times.flatMap((start, index) => {
    const lines = stacked.filter((cue) => cue.start <= start && start < cue.end).flatMap((cue) => cue.lines);
    return lines.length > 0 ? [{ lines, start, end: times[index + 1]! }] : [];
  });
}

/** An empty line would end a cue. */
function tidy(text: string): string {
  return text
    .split(/[\r\n\u2028\u2029]+/)
    .map((line) => line.replace(/[ \p{Cc}]+/gu, ' ').trim())
    .filter(Boolean)
    .join('\n');
}

/** A text that is too long for one cue shares its time between several, by their lengths. */
function split(text: string, start: number, end: number): Cue[] {
  if (text === '' || end <= start) return [];
  const lines = wrap(text, LINE_WIDTH, widthOf);
  if (lines.length <= MOST_LINES || end - start < 2) return [{ lines, start, end }];
  const at = bestBreak(text) ?? lines[0]!.length;
  const time = Math.max(start + 1, Math.min(end - 1, Math.round(start + ((end - start) * at) / text.length)));
  return [...split(text.slice(0, at).trim(), start, time), ...split(text.slice(at).trim(), time, end)];
}

/** Undefined for one long word. */
function bestBreak(text: string): number | undefined {
  let best: { index: number; cost: number } | undefined;
  for (const { index, isWordLike } of new Intl.Segmenter(undefined, { granularity: 'word' }).segment(text)) {
    const before = text.slice(Math.max(0, index - 8), index);
    const lead = BREAKS.find(({ after }) => after.test(before))?.lead;
    if (index === 0 || (lead === undefined && !isWordLike)) continue;
    const offCentre = Math.abs(index / text.length - 0.5);
    // A word or two would only flash by.
    const cost = offCentre - (offCentre > 0.35 ? 0 : (lead ?? 0));
    if (!best || cost < best.cost) best = { index, cost };
  }
  return best?.index;
}

function widthOf(text: string): number {
  return [...text].reduce((sum, each) => sum + (WIDE.test(each) ? 2 : /\p{M}/u.test(each) ? 0 : 1), 0);
}
